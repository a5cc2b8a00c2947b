import { fold } from "../merge/fold.js";
import { type Findings, OptifoldError } from "../model/error.js";
import { isList, isRecord, type Json, type JsonObject, mapChildren } from "../model/json.js";
import {
  Append,
  CONFIGURABLE_LIST,
  Delete,
  type Layer,
  LIQUID_STRING,
  Marker,
  type Node,
  type NodeRecord,
  problemIn,
  Replace,
  type Site,
  SLOT_STRING,
  Verbatim,
} from "../model/layer.js";
import { formatPath, type Path } from "../model/path.js";
import { Interpolated, parseParts } from "../resolve/placeholder-syntax.js";
import { SLOT_STRING_KEYS } from "../resolve/slot-string.js";
import { delimitersOf, holdsSlot } from "../resolve/slots.js";
import type { LayerSyntax } from "./layer-syntax.js";
import { type MarkerName, markerOf } from "./markers.js";

function maySignify(key: string): boolean {
  return key[0] === "$" || key === "template";
}

function looksLikeSlotString(record: JsonObject): boolean {
  const { template, values, startDelimiter, endDelimiter } = record;
  if (typeof template !== "string" || !isRecord(values) || record.$type !== undefined) return false;
  const text = (value: Json | undefined): string | undefined =>
    typeof value === "string" ? value : undefined;
  return (
    Object.keys(record).every((key) => SLOT_STRING_KEYS.includes(key)) &&
    holdsSlot(template, delimitersOf(template, text(startDelimiter), text(endDelimiter)))
  );
}

/** Compiles options that have passed `adopt`. Subtrees with nothing special in them are kept as they are. */
export function compileLayer(source: Omit<Layer, "options">, syntax: LayerSyntax, findings: Findings): Layer {
  const options = new LayerCompiler(source, syntax, findings).root();
  return {
    origin: source.origin,
    root: source.root,
    written: source.written,
    feature: source.feature,
    options,
  };
}

class LayerCompiler {
  readonly #path: (string | number)[] = [];

  constructor(
    readonly layer: Omit<Layer, "options">,
    readonly syntax: LayerSyntax,
    readonly findings: Findings,
  ) {}

  root(): NodeRecord {
    const { written } = this.layer;
    const marker = this.syntax.markers ? markerOf(written) : undefined;
    if (marker) {
      const key = typeof marker === "string" ? marker : marker.key;
      this.#reject(`${key} can't stand for all of the options.`, "Put the marker under an option key.", [
        key,
      ]);
    }
    return this.#children(written, Object.keys(written)) as NodeRecord;
  }

  #site(below: Path = []): Site {
    return { layer: this.layer, path: [...this.#path, ...below] };
  }

  #reject(message: string, hint: string | undefined, below?: Path): null {
    this.findings.errors.push(problemIn(this.#site(below), message, hint));
    return null;
  }

  #child(value: Json, key: string | number): Node {
    if (typeof value !== "string" && (typeof value !== "object" || value === null)) return value;
    this.#path.push(key);
    let node =
      typeof value === "string"
        ? this.#text(value, key)
        : isList(value)
          ? this.#children(value, value.keys())
          : this.#record(value);
    if (typeof key === "number" && node !== value) node = this.#item(node);
    this.#path.pop();
    return node;
  }

  #children(parent: JsonObject | readonly Json[], keys: Iterable<string | number>): Node {
    let changes: Map<string | number, Node> | undefined;
    for (const key of keys) {
      const value = (parent as JsonObject)[key] as Json;
      const node = this.#child(value, key);
      if (node !== value) changes = (changes ?? new Map()).set(key, node);
    }
    return changes
      ? mapChildren(parent, (value, key) => (changes.has(key) ? changes.get(key) : value))
      : parent;
  }

  /** An array replaces whatever is below it, so the markers in its items can be applied here and now. */
  #item(node: Node): Node {
    if (!(node instanceof Marker)) return fold([node]) as Node;
    return this.#reject("A marker can't be an item of an array.", "Put the marker in place of the array.");
  }

  #text(text: string, key: string | number): Node {
    const { verbatim, liquidSource, interpolated, mayWantPlaceholders } = this.syntax;
    if (verbatim) return new Verbatim(text);
    const source = key === "liquid" || key === "file" ? liquidSource?.(text, this.#site()) : undefined;
    if (source !== undefined) return source;
    if (mayWantPlaceholders && text.includes("${")) {
      const message = `${formatPath(this.#path)} stays as written, because placeholders are on only for another directory.`;
      const hint = 'Set "placeholders" to true or false in this directory\'s .optify/config.json.';
      this.findings.warnings.push(problemIn(this.#site(), message, hint));
    }
    if (!interpolated || !text.includes("${")) return text;
    try {
      const node = new Interpolated(text, this.#site(), parseParts(text));
      interpolated.push(node);
      return node;
    } catch (error) {
      if (!(error instanceof OptifoldError)) throw error;
      for (const { message, hint } of error.problems) this.#reject(message, hint);
      return text;
    }
  }

  #record(record: JsonObject): Node {
    const keys = Object.keys(record);
    // Nearly every object is neither a marker nor a template.
    if (!keys.some(maySignify)) return this.#children(record, keys);
    const marker = this.syntax.markers ? markerOf(record) : undefined;
    if (typeof marker === "string") return this.#marker(marker, record[marker] as Json);
    if (marker) return this.#reject(marker.message, marker.hint, [marker.key]);

    const node = this.#children(record, keys) as NodeRecord;
    const type = record.$type;
    if (type === LIQUID_STRING || type === CONFIGURABLE_LIST) {
      if (this.syntax.configurableValues !== false) return { ...node };
      const message = `${formatPath(this.#path)} stays a plain object, because configurable values are off.`;
      const hint =
        'Set "areConfigurableValuesEnabled": true in .optify/config.json, or the configurableValues setting.';
      this.findings.warnings.push(problemIn(this.#site(), message, hint));
    }
    const isSlotString =
      type === SLOT_STRING || (this.syntax.inferSlotStrings && looksLikeSlotString(record));
    return isSlotString ? { ...node, $type: SLOT_STRING } : node;
  }

  #marker(name: MarkerName, value: Json): Node {
    if (name === "$delete") return new Delete(this.#site());
    const node = this.#child(value, name);
    if (name === "$append") return new Append(this.#site(), node as readonly Node[]);
    if (isRecord(node)) return new Replace(this.#site(), node);
    return node && this.#reject("$replace can't hold another marker.", "Keep one of the two.", [name]);
  }
}
