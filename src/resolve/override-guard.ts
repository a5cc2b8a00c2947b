import { OptifoldError } from "../model/error.js";
import { childOf, isList, isRecord, type Json, mapChildren, walk } from "../model/json.js";
import {
  CONFIGURABLE_LIST,
  type Layer,
  LIQUID_STRING,
  Marker,
  type Node,
  type NodeRecord,
  problemIn,
  SLOT_STRING,
  Verbatim,
  writtenOf,
} from "../model/layer.js";
import { formatPath, type Path } from "../model/path.js";
import { quote } from "../model/text.js";
import { Baseline, type MergedOptions, type Resolve } from "./baseline.js";

/** The origin of a request's overrides, the one layer that may hold what a stranger wrote. */
export const OVERRIDES: Layer["origin"] = Object.freeze({ file: "overrides" });

/** Something that went into a value. */
export type Ingredient =
  | { readonly kind: "outside"; readonly texts: readonly string[] }
  | { readonly kind: "supplied"; readonly name: string }
  | { readonly kind: "liquid" };

const LIQUID: Ingredient = Object.freeze({ kind: "liquid" });

/** The scalars of a value, in lower case, since pipes and filters change the case. */
function textsIn(root: Json | undefined): string[] {
  const texts: string[] = [];
  walk(root, (value) => {
    if (typeof value !== "object" && value !== undefined && value !== "")
      texts.push(String(value).toLowerCase());
  });
  return texts;
}

function holds(texts: readonly string[], secret: string): boolean {
  return texts.some((text) => text.includes(secret));
}

/**
 * The part of an override that can't name anything: its booleans, and blanks for what the files leave `null`.
 * A Liquid template may need these to reach an outside value that its own text names.
 */
function switchesIn(node: Node, below: Node | undefined): Node | undefined {
  if (typeof node === "boolean") return node;
  if (node instanceof Marker) return undefined;
  const isLacking = (writtenOf(below) ?? null) === null;
  if (isRecord(node) && (isLacking || isRecord(below)))
    return mapChildren(node as NodeRecord, (child, key) => switchesIn(child, childOf(below, key)));
  if (!isLacking) return undefined;
  if (isList(node)) return node.map((item: Node) => switchesIn(item, undefined) ?? null);
  return typeof node === "number" ? 0 : "";
}

/**
 * Keeps a request's overrides from deciding where outside values go. Whenever one goes into a value, the guard
 * asks what the files alone do at that place, and refuses the read if they don't put it there.
 */
export class OverrideGuard {
  readonly #files: Baseline;
  readonly #below: readonly Layer[];
  #switched: Baseline | undefined;
  #ownTexts: readonly string[] | undefined;
  /** What has gone into the values that are being resolved, in order. */
  readonly #trail: Ingredient[] = [];

  constructor(
    readonly overrides: Layer,
    readonly read: MergedOptions,
    readonly resolve: Resolve,
  ) {
    this.#below = read.merged.layers.filter((layer) => layer !== overrides);
    this.#files = new Baseline(this.#below, resolve);
  }

  /** Whether the files have the option that a placeholder names. */
  filesDefine(path: Path): boolean {
    return this.#files.defines(path);
  }

  noteOption(path: Path): void {
    if (!this.filesDefine(path)) this.#trail.push({ kind: "supplied", name: path.join(":") });
  }

  noteSlot(name: string, valuePath: Path): void {
    if (this.#files.nodeAt(valuePath) === undefined) this.#trail.push({ kind: "supplied", name });
  }

  noteOutside(value: Json): void {
    this.#trail.push({ kind: "outside", texts: textsIn(value) });
  }

  /** Takes note of a value that is used again. */
  noteAgain(ingredients: readonly Ingredient[]): void {
    for (const each of ingredients) this.#trail.push(each);
  }

  /** Marks the start of a value, for `ingredientsSince`. */
  get mark(): number {
    return this.#trail.length;
  }

  ingredientsSince(mark: number, node: Node): readonly Ingredient[] {
    const ingredients = new Set(this.#trail.splice(mark));
    if (this.read.merged.typeOf(node) === LIQUID_STRING) ingredients.add(LIQUID);
    const unique = [...ingredients];
    this.noteAgain(unique);
    return unique;
  }

  /** Checks the value of a template, into which an outside value has gone. */
  checkValue(node: Node, path: Path, value: Json, ingredients: readonly Ingredient[]): void {
    const supplied = ingredients.find((each) => each.kind === "supplied");
    if (supplied && typeof value === "string") {
      const message = `Overrides can't supply ${quote(supplied.name)} to ${formatPath(path)}, which holds an outside value.`;
      this.#refuse(path, message, "To let requests set that name, give it a value in the files.");
    }
    // These hold all that they are given. Other templates can pick one of several values: by an alternative, an
    // index, a name or a filter.
    if (node instanceof Verbatim || this.read.merged.typeOf(node) === CONFIGURABLE_LIST) return;
    const texts = textsIn(value);
    let secrets = ingredients.flatMap((each) => (each.kind === "outside" ? each.texts : []));
    for (const baseline of this.#baselines(ingredients.includes(LIQUID))) {
      const usual = textsIn(baseline.valueAt(path));
      secrets = secrets.filter((secret) => !holds(usual, secret) && holds(texts, secret));
      if (secrets.length === 0) return;
    }
    // A short outside value may happen to be part of the request's own text.
    this.#ownTexts ??= textsIn(this.overrides.written);
    if (secrets.some((secret) => !holds(this.#ownTexts ?? [], secret))) this.#refuseUnused(path);
  }

  /** Checks the templates around a path that holds an outside value: their types, and their use of it. */
  checkPlace(path: Path): void {
    for (let length = 1; length < path.length; length++) {
      const head = path.slice(0, length);
      const type = this.read.merged.typeOf(this.read.merged.nodeAt(head));
      if (type !== this.#files.typeAt(head)) {
        const message = `Overrides can't change the $type of ${formatPath(head)}, which holds an outside value.`;
        this.#refuse(head, message, "Leave $type out, or replace the whole value with $replace.");
      }
      const [part, name] = path.slice(length);
      const isSlot =
        type === SLOT_STRING ? part === "values" : type === LIQUID_STRING && part === "arguments";
      if (
        isSlot &&
        name !== undefined &&
        !this.#filesUse(head, path.slice(0, length + 2), type === LIQUID_STRING)
      )
        this.#refuseUnused(head);
    }
  }

  #filesUse(template: Path, valuePath: Path, isLiquid: boolean): boolean {
    for (const baseline of this.#baselines(isLiquid)) if (baseline.uses(template, valuePath)) return true;
    return false;
  }

  *#baselines(isLiquid: boolean): Generator<Baseline> {
    yield this.#files;
    if (!isLiquid) return;
    if (!this.#switched) {
      const options = mapChildren(this.overrides.options, (node, key) =>
        switchesIn(node, this.#files.nodeAt([key])),
      ) as NodeRecord;
      const layer = { origin: { file: OVERRIDES.file }, root: [], written: {}, options };
      this.#switched = new Baseline([...this.#below, layer], this.resolve);
    }
    yield this.#switched;
  }

  #refuseUnused(path: Path): never {
    const message = `The overrides would bring an outside value into ${formatPath(path)}, where the files don't use it.`;
    return this.#refuse(path, message, "Make this change in a feature, and select that feature.");
  }

  #refuse(path: Path, message: string, hint: string): never {
    const site = { layer: this.overrides, path: [] };
    throw new OptifoldError("INVALID_OPTIONS", [problemIn(site, message, hint, path)]);
  }
}
