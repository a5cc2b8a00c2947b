import { childOf, isList, type Json, type JsonObject, sameJson } from "../../model/json.js";
import type { Segments } from "../../targeting/segments.js";

function partsOf(condition: Json, operator: "and" | "or"): readonly Json[] | undefined {
  const parts = childOf<Json>(condition, operator);
  return isList(parts) ? parts : undefined;
}

/** A condition, and all that must hold for it to hold: the parts of `and`, and the members of a segment. */
function demandsOf(condition: Json, segments: Segments): Json[] {
  const demands = new Set([condition]);
  for (const each of demands) {
    const name = childOf<Json>(each, "segment");
    const members = typeof name === "string" && segments.find(name)?.document.data.members;
    for (const part of members ? [members] : (partsOf(each, "and") ?? [])) demands.add(part);
  }
  return [...demands];
}

/** The values that a test lets through, if it lists them. */
function choicesOf(test: string, operand: Json): readonly Json[] | undefined {
  if (test === "equals") return [operand];
  return test === "in" && isList(operand) ? operand : undefined;
}

/** Whether each test of `wide` is also one of `narrow`, or lists all the values that one of those does. */
function coversTests(narrow: JsonObject, wide: JsonObject): boolean {
  const { jsonPointer, ignoreCase, ...tests } = wide;
  if (jsonPointer === undefined || jsonPointer !== narrow.jsonPointer) return false;
  if (Boolean(ignoreCase) !== Boolean(narrow.ignoreCase)) return false;
  return Object.entries(tests).every(([test, operand]) => {
    if (sameJson(operand, narrow[test])) return true;
    const allowed = new Set(choicesOf(test, operand));
    return Object.entries(narrow).some((own) => choicesOf(...own)?.every((value) => allowed.has(value)));
  });
}

/** Whether `wide` surely holds whenever `narrow` does. It goes by their form, so it never says so wrongly. */
export function implies(narrow: Json | undefined, wide: Json | undefined, segments: Segments): boolean {
  if (!wide) return true;
  if (!narrow) return false;
  const demands = demandsOf(narrow, segments);
  const follows = (goal: Json): boolean =>
    demands.some((each) => sameJson(each, goal) || coversTests(each as JsonObject, goal as JsonObject)) ||
    Boolean(partsOf(goal, "and")?.every(follows) ?? partsOf(goal, "or")?.some(follows));
  return follows(wide) || Boolean(partsOf(narrow, "or")?.every((each) => implies(each, wide, segments)));
}
