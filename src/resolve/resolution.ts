import { type Setting, setterOf } from "../merge/trace.js";
import { type ErrorCode, OptifoldError } from "../model/error.js";
import { childOf, isList, type Json, kindOf, mapChildren, valueAt } from "../model/json.js";
import {
  CONFIGURABLE_LIST,
  type Layer,
  Leaf,
  type Node,
  type NodeRecord,
  problemIn,
  SLOT_STRING,
  Verbatim,
} from "../model/layer.js";
import { LIMITS, type Limit, pastLimit } from "../model/limits.js";
import { formatPath, type Path, pathId } from "../model/path.js";
import { LiquidString, type SharedBudget } from "./liquid/string.js";
import { listEntries, resolveList } from "./list.js";
import { MergedTree, type TemplateKinds } from "./merged-tree.js";
import { OutsideKeys, withKeysReplaced } from "./outside-keys.js";
import { type Ingredient, OVERRIDES, OverrideGuard } from "./override-guard.js";
import { Interpolated } from "./placeholder-syntax.js";
import { PlaceholderFiller, type PlaceholderScope, type Supplies } from "./placeholders.js";
import type { SlotObserver } from "./scope.js";
import { Sizes } from "./sizes.js";
import { resolveSlotString } from "./slot-string.js";
import { opaque, type Scannable } from "./slots.js";

/** Which templates are resolved, and from what. */
export interface Rules extends TemplateKinds, Supplies {}

/** One pass over merged options that fills every kind of template and freezes the result. */
export class Resolution implements PlaceholderScope {
  /** The paths, as merged, whose values hold something from outside. */
  readonly outsidePaths: Path[] = [];
  readonly outsideValues: Json[] = [];
  /** Each error that is due to a cycle, with an id that is the same wherever the cycle was entered. */
  readonly cycles: Map<unknown, string> = new Map();
  readonly merged: MergedTree;
  readonly outsideKeys: OutsideKeys | undefined;
  /** Only a read with overrides has one. */
  readonly guard: OverrideGuard | undefined;
  readonly #done = new Map<Node, { value: Json; outside: boolean; ingredients?: readonly Ingredient[] }>();
  /** The templates being resolved, outermost first. */
  readonly #open = new Map<Node, Path>();
  readonly #budget: SharedBudget = { current: undefined };
  #sizes: Sizes | undefined;
  #outsideUses = 0;
  /** How many objects have had keys from outside replaced by stand-ins. */
  #keyStandIns = 0;
  #depth = 0;

  constructor(
    readonly layers: readonly Layer[],
    readonly rules: Rules,
    readonly observer?: SlotObserver,
  ) {
    this.merged = new MergedTree(layers, rules);
    this.outsideKeys = OutsideKeys.of(layers);
    const last = layers.at(-1);
    this.guard =
      last?.origin === OVERRIDES
        ? new OverrideGuard(last, this, (below) => new Resolution(below, { ...rules, forgiving: true }))
        : undefined;
  }

  onSlot(path: Path, name: string, valuePath: Path | undefined): void {
    this.observer?.(path, name, valuePath);
    if (valuePath) this.guard?.noteSlot(name, valuePath);
  }

  get outsideUses(): number {
    return this.#outsideUses;
  }

  get usedOutside(): boolean {
    return this.#outsideUses > 0;
  }

  noteOutside(value?: Json): void {
    this.#outsideUses++;
    if (value === undefined) return;
    this.outsideValues.push(value);
    this.guard?.noteOutside(value);
  }

  /** Takes the fold of a key that the caller has already made. */
  startingFrom(key: string, merged: Node): this {
    this.merged.keep(key, merged);
    return this;
  }

  /** The value at a path. Only what lies on or under the path is resolved. */
  option(path: Path): { value: Json | undefined; outside: boolean } {
    const before = this.#outsideUses;
    const { node, depth } = this.merged.descend(path);
    const value = node === undefined ? undefined : this.resolve(node, path.slice(0, depth));
    return { value: valueAt(value, path.slice(depth)), outside: this.#outsideUses > before };
  }

  defines(path: Path): boolean {
    const { node, depth } = this.merged.descend(path);
    return (depth === path.length ? node : this.option(path).value) !== undefined;
  }

  resolve(node: Node, path: Path): Json {
    if (typeof node !== "object" || Object.isFrozen(node)) return node as Json;
    const done = this.#done.get(node);
    if (done) {
      if (done.outside) this.noteOutside();
      if (done.ingredients) this.guard?.noteAgain(done.ingredients);
      return done.value;
    }
    const before = this.#outsideUses;
    const mark = this.guard?.mark ?? 0;
    const isTemplate = this.merged.isTemplate(node);
    let value: Json;
    try {
      // Each placeholder in a chain can add the depth of a whole file to the stack.
      if (++this.#depth > 4 * LIMITS.nesting) this.exceed(path, "nesting");
      value = isTemplate
        ? this.#template(node as Leaf | NodeRecord, path)
        : this.#children(node as NodeRecord, path);
    } finally {
      this.#depth--;
    }
    const outside = this.#outsideUses > before;
    const ingredients = this.guard?.ingredientsSince(mark, node);
    if (outside && isTemplate) {
      this.#foundOutsideAt(path);
      if (ingredients && this.rules.outside) this.guard?.checkValue(node, path, value, ingredients);
    }
    this.#done.set(node, { value, outside, ingredients });
    return value;
  }

  #children(node: NodeRecord, path: Path): Json {
    const value = Object.freeze(mapChildren(node, (child, key) => this.resolve(child, [...path, key])));
    const standIns = this.outsideKeys?.standIns(path);
    const keys = standIns?.size && !isList(node) ? Object.keys(node).filter((key) => standIns.has(key)) : [];
    if (!standIns || keys.length === 0) return value;
    for (const key of keys) {
      this.noteOutside(key);
      this.#foundOutsideAt([...path, key]);
    }
    if (this.rules.outside) return value;
    this.#keyStandIns++;
    return withKeysReplaced(value, standIns);
  }

  #foundOutsideAt(path: Path): void {
    this.outsidePaths.push(path);
    // Where outside values are concealed, there is none to bring out.
    if (this.rules.outside) this.guard?.checkPlace(path);
  }

  scannable(node: Node, path: Path): Scannable {
    if (typeof node === "string") return { text: node, mask: node };
    if (node instanceof Interpolated) {
      // The guard sees only what is resolved.
      if (this.guard) this.resolve(node, path);
      return new PlaceholderFiller(path, this, this.rules).text(node.parts);
    }
    const value = this.resolve(node, path);
    if (typeof value !== "object") return opaque(String(value));
    const hint = "Use a string, a number, a boolean or another template.";
    return this.fail(path, `${formatPath(path)} is ${kindOf(value)}, which can't be written as text.`, hint);
  }

  /** Where a path of the result lies in the merged layers: an index into a list becomes the entry's name. */
  mergedPath(path: Path): Path {
    const merged = path.slice(0, 1);
    let node = this.merged.nodeAt(merged);
    for (const key of path.slice(1)) {
      const isListNode = this.merged.typeOf(node) === CONFIGURABLE_LIST;
      const entry = isListNode ? listEntries(node as NodeRecord, merged, this)[Number(key)] : undefined;
      if (!entry && this.merged.isTemplate(node)) break;
      merged.push(...(entry ? [entry.name, "$value"] : [isList(node) ? Number(key) : key]));
      node = entry ? entry.value : childOf(node, key);
    }
    return merged;
  }

  /** The layer that set the value at a path of the result. */
  setterOf(path: Path): Setting | undefined {
    return setterOf(this.layers, this.mergedPath(path));
  }

  fail(path: Path, message: string, hint?: string, code: ErrorCode = "TEMPLATE"): never {
    throw this.#error(path, message, hint, code);
  }

  #error(path: Path, message: string, hint: string | undefined, code: ErrorCode): OptifoldError {
    const setter = setterOf(this.layers, path);
    const visible = this.outsideKeys?.visiblePart(path) ?? path;
    if (visible.length === path.length)
      return new OptifoldError(code, [problemIn(setter, message, hint, path)]);
    const withheld = `Something in ${formatPath(visible)} isn't fit for its template.`;
    const reason = "The reason is withheld, as it would quote a key of an outside value.";
    return new OptifoldError(code, [problemIn(setter, withheld, reason, visible)]);
  }

  exceed(path: Path, limit: Limit): never {
    return this.fail(path, pastLimit(formatPath(path), limit), undefined, "LIMIT");
  }

  #template(node: Leaf | NodeRecord, path: Path): Json {
    if (node instanceof Leaf && !(node instanceof Interpolated)) {
      const standIn = node instanceof Verbatim ? node.standIn : undefined;
      if (standIn === undefined) return node.written;
      this.noteOutside(node.written);
      return this.rules.outside ? node.written : standIn;
    }
    if (this.#open.has(node)) {
      const cycle = [...this.#open.values(), path].slice([...this.#open.keys()].indexOf(node));
      const message = `Placeholders form a cycle: ${cycle.map(formatPath).join(" -> ")}.`;
      const orVariable =
        cycle.length === 2 && path.length === 1 ? ` For the variable, write \${env:${path[0]}}.` : "";
      const hint = `Give one of these options a value of its own.${orVariable}`;
      const error = this.#error(path, message, hint, "TEMPLATE");
      this.cycles.set(error, cycle.slice(1).map(pathId).sort().join());
      throw error;
    }
    try {
      if (this.#open.set(node, path).size > LIMITS.nesting) this.exceed(path, "nesting");
      return this.#fill(node, path);
    } finally {
      this.#open.delete(node);
    }
  }

  #fill(node: Interpolated | NodeRecord, path: Path): Json {
    if (node instanceof Interpolated) {
      const value = new PlaceholderFiller(path, this, this.rules).value(node.parts);
      this.#sizes ??= new Sizes();
      const limit = this.#sizes.limitFor(value, path.length);
      return limit ? this.exceed(path, limit) : value;
    }
    const type = this.merged.typeOf(node);
    if (type === SLOT_STRING) return resolveSlotString(node, path, this);
    if (type === CONFIGURABLE_LIST) return resolveList(node, path, this);
    const before = this.#outsideUses;
    try {
      return new LiquidString(node, path, this, this.#budget).text();
    } catch (error) {
      // The template may have asked for a key that has been replaced by its stand-in.
      const lacksKey = this.#keyStandIns > 0 && this.#outsideUses > before;
      if (!lacksKey || !(error instanceof OptifoldError) || error.code !== "TEMPLATE") throw error;
      return "<text made from an outside value>";
    }
  }
}
