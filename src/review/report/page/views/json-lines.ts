import { childOf, isList, isRecord, type Json, sameJson } from "../../../../model/json.js";
import type { Path } from "../../../../model/path.js";

/** One line of the resolved JSON: a value, or a bracket around the lines of its children. */
export type Line = ValueLine | BracketLine;

export interface ValueLine {
  readonly path: Path;
  /** For a value that the selection removed, what the defaults had. */
  readonly value: Json;
  readonly state: "same" | "changed" | "removed";
  readonly comma: boolean;
}

export interface BracketLine {
  readonly path: Path;
  readonly bracket: "{" | "}" | "[" | "]";
  readonly comma: boolean;
}

const MOST_INLINE = 60;

function keysOf(value: Json | undefined): (string | number)[] {
  return isList(value) ? [...value.keys()] : isRecord(value) ? Object.keys(value) : [];
}

function isShortList(value: Json): boolean {
  const isFlat = isList(value) && value.every((item) => typeof item !== "object" || item === null);
  return isFlat && JSON.stringify(value).length <= MOST_INLINE;
}

/** Lays out a value beside what the defaults give. Brackets are left out when `keeps` leaves them no lines. */
export function jsonLines(root: Json, defaults: Json, keeps: (line: ValueLine) => boolean): Line[] {
  const lines: Line[] = [];
  const add = (line: ValueLine): void => {
    if (keeps(line)) lines.push(line);
  };
  const visit = (path: Path, value: Json, before: Json | undefined, comma: boolean): void => {
    const keys = keysOf(value);
    const isSameKind = isList(value) ? isList(before) : isRecord(value) && isRecord(before);
    const removed = isSameKind ? keysOf(before).filter((key) => childOf(value, key) === undefined) : [];
    if (keys.length + removed.length === 0 || isShortList(value)) {
      if (path.length > 0) add({ path, value, comma, state: sameJson(before, value) ? "same" : "changed" });
      return;
    }
    const start = lines.push({ path, bracket: isList(value) ? "[" : "{", comma: false });
    for (const [index, key] of keys.entries()) {
      const earlier = isSameKind ? childOf(before, key) : undefined;
      visit([...path, key], childOf(value, key) as Json, earlier, index < keys.length - 1);
    }
    for (const key of removed) {
      add({ path: [...path, key], value: childOf(before, key) as Json, state: "removed", comma: false });
    }
    if (lines.length === start) lines.pop();
    else lines.push({ path, bracket: isList(value) ? "]" : "}", comma });
  };
  visit([], root, defaults, false);
  return lines;
}
