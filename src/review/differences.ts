import { childOf, isList, isRecord, type Json, sameJson } from "../model/json.js";
import type { Path } from "../model/path.js";

/** A path whose value differs. A side that has no value there is absent. */
export interface Difference {
  readonly path: Path;
  readonly before?: Json;
  readonly after?: Json;
}

/** The keys under which two values are compared, or none if they are compared whole. */
function keysUnder(before: Json | undefined, after: Json | undefined): Path {
  // Once an array grows or shrinks, its indexes say little.
  if (isList(before) && isList(after)) return before.length === after.length ? [...before.keys()] : [];
  const present = [before, after].filter((value) => value !== undefined);
  return present.every(isRecord) ? [...new Set(present.flatMap(Object.keys))] : [];
}

/** The deepest paths at which two values differ. An object that only one side has is listed leaf by leaf. */
export function differences(
  before: Json | undefined,
  after: Json | undefined,
  path: Path = [],
): Difference[] {
  if (sameJson(before, after)) return [];
  const keys = keysUnder(before, after);
  if (keys.length === 0) return [{ path, before, after }];
  return keys.flatMap((key) => {
    const [old, current] = [childOf(before, key), childOf(after, key)];
    return old === current ? [] : differences(old, current, [...path, key]);
  });
}
