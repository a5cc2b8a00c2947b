import { isRecord, type Json } from "../model/json.js";
import { type Node, type NodeRecord, writtenOf } from "../model/layer.js";
import { formatPath, type Path } from "../model/path.js";
import { compareText } from "../model/text.js";
import type { Scope } from "./scope.js";

interface Entry {
  readonly name: string;
  readonly order: number;
  readonly value: Node;
}

/** The entries of a merged configurable list, in the order of the resulting array. */
export function listEntries(node: NodeRecord, path: Path, scope: Scope): Entry[] {
  const entries: Entry[] = [];
  for (const [name, entry] of Object.entries(node)) {
    if (name === "$type" || writtenOf(entry) === null) continue;
    const at = [...path, name];
    if (!isRecord(entry) || entry.$value === undefined) {
      const hint = "Write { $value: … }, or null to remove the entry.";
      scope.fail(at, `The list entry ${formatPath(at)} has no $value.`, hint);
    }
    const order = scope.resolve(entry.$order ?? 0, [...at, "$order"]) ?? 0;
    if (typeof order !== "number") {
      scope.fail([...at, "$order"], `The $order of ${formatPath(at)} must be a number.`);
    }
    entries.push({ name, order, value: entry.$value });
  }
  return entries.sort((a, b) => a.order - b.order || compareText(a.name, b.name));
}

export function resolveList(node: NodeRecord, path: Path, scope: Scope): Json {
  const entries = listEntries(node, path, scope);
  return Object.freeze(entries.map(({ name, value }) => scope.resolve(value, [...path, name, "$value"])));
}
