import { isRecord, type Json, type JsonObject } from "../../../model/json.js";
import type { Outline } from "./outline.js";

/** What each YAML anchor that has been passed will stand for, once the file is changed. */
export class Anchors {
  /** `undefined` for an anchor that is removed. */
  readonly #values = new Map<string, Json | undefined>();

  keep({ kind, anchor }: Outline, value: Json | undefined): void {
    if (anchor !== undefined && kind !== "alias") this.#values.set(anchor, value);
  }

  /** For a node that is removed or written anew. */
  forget(node: Outline): void {
    this.keep(node, undefined);
    for (const { value } of node.entries) this.forget(value);
  }

  /** What an alias will stand for. An anchor that wasn't passed is on a key, and keeps its `old` value. */
  valueOf({ anchor = "" }: Outline, old?: Json): Json | undefined {
    return this.#values.has(anchor) ? this.#values.get(anchor) : old;
  }

  /** What a node will hold if it is left alone, or `undefined` if it can't be left alone. */
  evaluate(node: Outline): Json | undefined {
    if (node.kind === "alias") return this.valueOf(node);
    if (node.kind === "scalar") return node.scalar;
    const values = node.entries.map(({ value }) => this.evaluate(value));
    if (values.includes(undefined)) return undefined;
    if (node.kind === "list") return values as Json[];
    const own = node.entries.flatMap((entry, index) => (entry.isMerge ? [] : [[entry.key, values[index]]]));
    const merged = suppliedBy(values.filter((_, index) => node.entries[index]?.isMerge).flat() as Json[]);
    return merged && { ...merged, ...Object.fromEntries(own) };
  }
}

/** What `<<` supplies from a mapping or a list of them, in which the first wins. */
export function suppliedBy(value: Json | undefined): JsonObject | undefined {
  const sources = [value].flat();
  return sources.every(isRecord) ? Object.assign({}, ...sources.reverse()) : undefined;
}
