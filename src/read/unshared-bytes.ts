import { recordOf } from "../merge/runs.js";
import { Append, type Node, type NodeRecord } from "../model/layer.js";

// Rough sizes in V8. A string is counted at two bytes a character, as it is stored unless it is all Latin-1.
const HEADER = 32;
const SLOT = 8;
/** An object with very many keys is a hash table, which takes this much for each of them. */
const HASHED_SLOT = 48;
const MOST_UNHASHED_KEYS = 128;

function slotBytes(keys: number): number {
  return keys * (keys > MOST_UNHASHED_KEYS ? HASHED_SLOT : SLOT);
}

function itemsOf(source: unknown): readonly unknown[] {
  return source instanceof Append ? source.items : Array.isArray(source) ? source : [];
}

function childrenAt(records: readonly (NodeRecord | undefined)[], key: string): unknown[] {
  const children: unknown[] = [];
  for (const record of records) if (record?.[key] !== undefined) children.push(record[key]);
  return children;
}

/**
 * An estimate of the memory that a value holds beyond what it shares with `sources`, which are the values that
 * it was made from. A value that may contain itself, as a schema's output may, needs `seen`.
 */
export function unsharedBytes(value: unknown, sources: readonly unknown[], seen?: Set<unknown>): number {
  if ((typeof value !== "object" && typeof value !== "string") || value === null || sources.includes(value))
    return 0;
  if (typeof value === "string") return HEADER + 2 * value.length;
  if (seen?.has(value)) return 0;
  seen?.add(value);
  let bytes = HEADER;
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) {
    const shared = new Set(sources.flatMap(itemsOf));
    for (const item of value) bytes += SLOT + (shared.has(item) ? 0 : unsharedBytes(item, [], seen));
    return bytes;
  }
  if (ArrayBuffer.isView(value)) return bytes + value.byteLength;
  const records = sources.map((source) => recordOf(source as Node));
  const keys = Object.keys(value);
  for (const key of keys) {
    // An instance that a schema made may have getters, which a read must not run.
    const child: unknown = seen
      ? Object.getOwnPropertyDescriptor(value, key)?.value
      : (value as NodeRecord)[key];
    // Most children are small scalars, or come from the lowest layer as they are.
    if ((typeof child === "object" || typeof child === "string") && child !== records[0]?.[key])
      bytes += unsharedBytes(child, childrenAt(records, key), seen);
  }
  return bytes + slotBytes(keys.length);
}

/** The memory of some objects themselves, whose other children are all shared. */
export function shallowBytes(records: readonly object[]): number {
  return records.reduce((bytes, record) => bytes + HEADER + slotBytes(Object.keys(record).length), 0);
}
