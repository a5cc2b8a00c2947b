import { type MarkerName, markerOf } from "../../compile/markers.js";
import { childOf, isList, isRecord, type Json, type JsonObject } from "../../model/json.js";
import type { Path } from "../../model/path.js";

// Two layers as one, in the form in which files write them. The fold can't do this: it applies every marker, and
// here a marker has to stay wherever a lower layer is left for it to act on. The proof checks the result.

export function markerIn(value: Json | undefined): MarkerName | undefined {
  const marker = isRecord(value) ? markerOf(value) : undefined;
  return typeof marker === "string" ? marker : undefined;
}

/** What a marker holds, or else the value itself. */
export function unwrapped(value: Json | undefined): Json | undefined {
  const marker = markerIn(value);
  return marker ? childOf(value, marker) : value;
}

function merges(value: Json | undefined): value is JsonObject {
  return isRecord(value) && !markerIn(value);
}

/** `below` has what the layers under `lower` hold at this path. */
function combined(lower: Json | undefined, upper: Json, below: readonly Json[]): Json | undefined {
  const marker = markerIn(upper);
  const inner = unwrapped(upper);
  if (marker === "$delete") return below.length > 0 ? upper : undefined;
  if (marker === "$append") {
    const held = unwrapped(lower);
    const items = [...(isList(held) ? held : []), ...(inner as readonly Json[])];
    const goesOn = lower === undefined ? below.length > 0 : markerIn(lower) === "$append";
    return goesOn ? { $append: items } : items;
  }
  if (!isRecord(inner)) return upper;
  if (!marker && (lower === undefined || merges(lower))) return combinedRecords(lower ?? {}, inner, below);
  if (!marker && markerIn(lower) === "$replace")
    return { $replace: combinedRecords(unwrapped(lower) as JsonObject, inner, []) };
  const whole = combinedRecords({}, inner, []);
  return below.length > 0 ? { $replace: whole } : whole;
}

function combinedRecords(lower: JsonObject, upper: JsonObject, below: readonly Json[]): JsonObject {
  const result = { ...lower };
  for (const [key, child] of Object.entries(upper)) {
    const under = below.map((each) => childOf(unwrapped(each), key)).filter((each) => each !== undefined);
    const value = combined(childOf<Json>(lower, key), child, under);
    if (value === undefined) delete result[key];
    else result[key] = value;
  }
  return result;
}

/** Options that do alone what `lower` and then `upper` do, over the options in `below`. */
export function absorbing(lower: JsonObject, upper: JsonObject, below: readonly JsonObject[]): JsonObject {
  // Reading a key that no file mentions is an error, so the $delete of a whole key stays.
  const deleted = Object.entries(upper).filter(([, value]) => markerIn(value) === "$delete");
  return combinedRecords(lower, upper, [...below, Object.fromEntries(deleted)]);
}

/** `options` applied before `moved`, and will now apply after it. Leaves out whatever would override `moved`. */
export function withoutOverriding(options: JsonObject, moved: JsonObject): JsonObject {
  const result = { ...options };
  for (const [key, theirs] of Object.entries(moved)) {
    const own = childOf<Json>(options, key);
    if (own === undefined) continue;
    let value: Json | undefined;
    if (merges(own) && merges(theirs)) {
      value = withoutOverriding(own, theirs);
      if (Object.keys(value).length === 0) value = undefined;
    } else if (merges(theirs) || markerIn(theirs) === "$append") {
      // An append that stays as it is still gives each item once.
      const bothAppend = markerIn(own) === "$append" && !merges(theirs);
      value = bothAppend ? own : combined(own, theirs, [{}]);
    }
    if (value === undefined) delete result[key];
    else result[key] = value;
  }
  return result;
}

/** Whether the order of two layers can matter. */
export function overlap(a: Json | undefined, b: Json | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  return !merges(a) || !merges(b) || Object.keys(a).some((key) => overlap(a[key], childOf<Json>(b, key)));
}

/** Whether options set or remove the value at a path, or one that holds it. */
export function reaches(options: Json | undefined, [key, ...rest]: Path): boolean {
  return key !== undefined && merges(options)
    ? reaches(childOf<Json>(options, key), rest)
    : options !== undefined;
}
