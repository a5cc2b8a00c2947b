import type { Json } from "../model/json.js";
import { kindOf } from "../model/json.js";
import { readList } from "./constraint-types.js";
import type { Facts } from "./facts.js";
import { formatInstant, parseInstant } from "./instants.js";
import type { Test } from "./operators.js";
import { describeValue, Opaque, type Pointer } from "./pointers.js";
import { isVersion } from "./versions.js";

function isDate(value: unknown): boolean {
  return typeof value === "string" && parseInstant(value) !== undefined;
}

/** What a test wanted, if the value failed it by being of another kind. */
function kindWanted(test: string, operand: Json, value: unknown): string | undefined {
  if (test === "version") return isVersion(String(value)) ? undefined : "a version";
  if (test === "semver" && typeof value === "string")
    return /^v?\d+\.\d+\.\d/.test(value)
      ? undefined
      : 'a whole version, which only the test "version" does without';
  if (/^(startsWith|endsWith|contains|semver)$/.test(test))
    return typeof value === "string" ? undefined : "text";
  if (/^[lg]te?$/.test(test) && typeof operand === "string") return isDate(value) ? undefined : "a date";
  if (!/^([lg]te?|equals|in)$/.test(test)) return undefined;
  const items = test === "in" ? (operand as readonly Json[]) : [operand];
  const kind = typeof value === "bigint" ? "number" : typeof value;
  const first = items[0] ?? null;
  if (typeof first === "object" || items.some((item) => typeof item === kind)) return undefined;
  return typeof first === "string" ? "text" : kindOf(first);
}

/** Says which value a test met, and what came of it. */
export function explainerOf(
  test: string,
  operand: Json,
  pointer: Pointer,
  holds: Test,
): (facts: Facts) => string {
  const attribute = pointer.value();
  const items = test.startsWith("has") ? pointer.as("items", readList) : undefined;
  return (facts) => {
    const value = (items && facts.get(items)) ?? facts.get(attribute);
    const passes = holds(facts);
    const isTime = pointer.type?.name === "date" && typeof value === "number";
    // Under a declared type, the operand was converted too.
    const isSameKind = pointer.type && (test === "equals" || test === "in");
    const wanted =
      passes || isSameKind || isTime || (value instanceof Opaque && value.isMissing) || value === undefined
        ? undefined
        : kindWanted(test, operand, value);
    const met = `${pointer.text || "the request"} is ${isTime ? formatInstant(value) : describeValue(value)}`;
    return `${met}${wanted ? ` (not ${wanted})` : ""}, so it ${passes ? "passes" : "fails"} { ${test}: ${describeValue(operand)} }`;
  };
}
