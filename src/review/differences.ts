import { childOf, isList, isRecord, type Json, sameJson } from "../model/json.js";
import type { Path } from "../model/path.js";

/** A path whose value differs. A side that has no value there is absent. */
export interface Difference {
  readonly path: Path;
  readonly before?: Json;
  readonly after?: Json;
}

/** Goes into objects, and into arrays of one length. Once an array grows or shrinks, its indexes say little. */
export function differences(
  before: Json | undefined,
  after: Json | undefined,
  path: Path = [],
): Difference[] {
  if (sameJson(before, after)) return [];
  const keys: Path | undefined =
    isRecord(before) && isRecord(after)
      ? [...new Set([...Object.keys(before), ...Object.keys(after)])]
      : isList(before) && isList(after) && before.length === after.length
        ? [...before.keys()]
        : undefined;
  if (!keys) return [{ path, before, after }];
  return keys.flatMap((key) => {
    const [a, b] = [childOf(before, key), childOf(after, key)];
    return a === b ? [] : differences(a, b, [...path, key]);
  });
}
