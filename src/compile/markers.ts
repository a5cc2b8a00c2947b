import { isList, isRecord, type JsonObject, kindOf } from "../model/json.js";
import { isAnagram, nearest, quote } from "../model/text.js";

export type MarkerName = "$append" | "$replace" | "$delete";

const MARKERS: readonly string[] = ["$append", "$replace", "$delete"];

export interface MarkerFault {
  readonly key: string;
  readonly message: string;
  readonly hint: string;
}

/** The marker that a key is one slip away from: a wrong, missing or extra letter, or two swapped. */
function misspelt(key: string): string | undefined {
  const close = nearest(key, MARKERS, 2);
  return close && (nearest(key, [close], 1) || isAnagram(key, close)) ? close : undefined;
}

/** The marker that an object is, what is wrong with it as one, or `undefined` for an ordinary object. */
export function markerOf(record: JsonObject): MarkerName | MarkerFault | undefined {
  const keys = Object.keys(record);
  for (const key of keys) {
    if (key[0] !== "$") continue;
    if (!MARKERS.includes(key)) {
      const meant = misspelt(key);
      if (meant)
        return { key, message: `${quote(key)} is not a marker.`, hint: `Did you mean ${quote(meant)}?` };
      continue;
    }
    if (keys.length > 1) {
      const hint = "Move the other keys inside it or to another feature, or remove the marker.";
      return { key, message: `${key} must be the only key of its object.`, hint };
    }
    const value = record[key];
    const wrong = (wanted: string, hint: string): MarkerFault => ({
      key,
      message: `${key} takes ${wanted}, not ${value === false ? "false" : kindOf(value)}.`,
      hint,
    });
    if (key === "$append") return isList(value) ? key : wrong("an array", "Write { $append: [item] }.");
    if (key === "$delete") return value === true ? key : wrong("true", "Write { $delete: true }.");
    return isRecord(value) ? "$replace" : wrong("an object", "Any other value replaces without a marker.");
  }
  return undefined;
}
