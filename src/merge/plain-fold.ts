import type { Json, JsonObject } from "../model/json.js";
import { isRecord } from "../model/json.js";
import type { Node } from "../model/layer.js";

type Draft = Record<string, Json>;

/** `isRecord`, for a value that is known to be JSON. */
function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function draftOf(record: JsonObject, drafts: Draft[]): Draft {
  // A spread copy is slower to freeze.
  const draft: Draft = Object.assign({}, record);
  drafts.push(draft);
  return draft;
}

/** Gives `false` where another kind of value replaces an object, since `runs.ts` has the rules for that. */
function patch(draft: Draft, record: JsonObject, drafts: Draft[]): boolean {
  for (const key of Object.keys(record)) {
    const value = record[key] as Json;
    let below = draft[key];
    if (!isObject(below) || !Object.hasOwn(draft, key)) draft[key] = value;
    else {
      if (!isObject(value)) return false;
      if (Object.isFrozen(below)) draft[key] = below = draftOf(below, drafts);
      if (!patch(below as Draft, value, drafts)) return false;
    }
  }
  return true;
}

/**
 * A quicker `fold` for its most common case: finished objects, patched onto one another. It gives the objects that
 * it made, of which the first is the result, or `undefined` if the values need the general fold.
 */
export function foldPlain(values: readonly Node[]): readonly JsonObject[] | undefined {
  if (values.length < 2 || !values.every((value) => isRecord(value) && Object.isFrozen(value)))
    return undefined;
  const drafts: Draft[] = [];
  const result = draftOf(values[0] as JsonObject, drafts);
  for (let index = 1; index < values.length; index++)
    if (!patch(result, values[index] as JsonObject, drafts)) return undefined;
  for (const draft of drafts) Object.freeze(draft);
  return drafts;
}
