import { isList, isRecord } from "../model/json.js";
import { Append, type Node, type NodeRecord, Replace, SLOT_STRING, writtenOf } from "../model/layer.js";

/** The object that a value lays down, if it lays one down. */
export function recordOf(value: Node | undefined): NodeRecord | undefined {
  if (value instanceof Replace) return value.value;
  return isRecord(value) ? value : undefined;
}

function onlyAdjustsSlots(record: NodeRecord): boolean {
  const isMarked = writtenOf(record.$type) === SLOT_STRING;
  const keys = Object.keys(record).filter((key) => !(isMarked && key === "$type"));
  return (
    keys.length > 0 &&
    keys.every((key) => key === "values" || key === "startDelimiter" || key === "endDelimiter")
  );
}

/** A half-open range of the values that layers hold at one path. */
export interface Run {
  start: number;
  end: number;
}

/**
 * The rules of the fold, in one place. Splits the values that successive layers hold at one path into runs:
 * objects that merge, an array with its appends, or a single value. Each run replaces the one before it.
 */
export function runsOf(values: readonly Node[]): Run[] {
  const runs: Run[] = [];
  let kind: "object" | "slots" | "finalText" | "array" | "other" = "other";
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as Node;
    const record = recordOf(value);
    let joins = false;
    if (record) {
      if (kind === "finalText" && record === value && onlyAdjustsSlots(record)) continue;
      joins = record === value && (kind === "object" || kind === "slots");
      const type = writtenOf(record.$type);
      if (type !== undefined || !joins) kind = type === SLOT_STRING ? "slots" : "object";
    } else if (value instanceof Append || isList(value)) {
      joins = value instanceof Append && kind === "array";
      kind = "array";
    } else {
      const coversSlots: boolean = kind === "slots" || kind === "finalText";
      kind = coversSlots && typeof writtenOf(value) === "string" ? "finalText" : "other";
    }
    if (joins) (runs[runs.length - 1] as Run).end = index + 1;
    else runs.push({ start: index, end: index + 1 });
  }
  return runs;
}
