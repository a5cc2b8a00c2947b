import { type Json, mapChildren } from "../model/json.js";
import { Append, Delete, Leaf, type Node, type NodeRecord, Replace, Verbatim } from "../model/layer.js";

/** A node as JSON again, with its markers and placeholders as written, and no outside value. */
export function asWritten(node: Node): Json {
  if (typeof node !== "object" || Object.isFrozen(node)) return node as Json;
  if (node instanceof Leaf) return (node instanceof Verbatim ? node.standIn : undefined) ?? node.written;
  if (node instanceof Append) return Object.freeze({ $append: asWritten(node.items) });
  if (node instanceof Replace) return Object.freeze({ $replace: asWritten(node.value) });
  return Object.freeze(
    node instanceof Delete ? { $delete: true } : mapChildren(node as NodeRecord, asWritten),
  );
}
