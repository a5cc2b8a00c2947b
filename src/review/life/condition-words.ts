import { clip, figure } from "../../model/display.js";
import { isList, type Json, type JsonObject } from "../../model/json.js";

/** What stands between a pointer and the operand of each test. */
const VERBS: Readonly<Record<string, string>> = Object.freeze({
  equals: "is",
  in: "is in",
  lt: "<",
  lte: "<=",
  gt: ">",
  gte: ">=",
  startsWith: "starts with",
  endsWith: "ends with",
  contains: "contains",
  hasAny: "has any of",
  hasAll: "has all of",
  matches: "matches",
  semver: "is a semver",
  version: "is a version",
});

const MOST_ITEMS = 4;
const LONGEST_OPERAND = 60;
const LONGEST_PHRASE = 400;

/** The first few items in words, and how many more there are. */
export function firstFew<T>(items: readonly T[], words: (item: T) => string): string[] {
  const shown = items.slice(0, items.length > MOST_ITEMS ? MOST_ITEMS - 1 : MOST_ITEMS).map(words);
  return shown.length < items.length ? [...shown, `${figure(items.length - shown.length)} more`] : shown;
}

/** Text keeps its quotes, as "42" and 42 are different operands. */
function valueWords(value: Json): string {
  return clip(JSON.stringify(value), LONGEST_OPERAND);
}

function testWords(test: string, operand: Json): string {
  if (test === "exists") return operand ? "exists" : "is missing";
  const verb = VERBS[test] ?? test;
  if (test === "version" || test === "semver") return `${verb} ${clip(String(operand), LONGEST_OPERAND)}`;
  if (!isList(operand) || test === "equals") return `${verb} ${valueWords(operand)}`;
  const anyOf = test === "in" || test.startsWith("has") ? "" : "any of ";
  return `${verb} ${anyOf}[${firstFew(operand, valueWords).join(", ")}]`;
}

function leafWords({ jsonPointer, ignoreCase, ...tests }: JsonObject, isPart: boolean): string {
  const parts = Object.entries(tests).map(([test, operand]) => testWords(test, operand));
  const words = `${jsonPointer || "the request"} ${parts.join(" and ")}${ignoreCase ? " in any case" : ""}`;
  return isPart && parts.length > 1 ? `(${words})` : words;
}

function phrase(condition: JsonObject, isPart: boolean): string {
  if (typeof condition.segment === "string") return `in segment ${condition.segment}`;
  const negated = condition.not as JsonObject | undefined;
  if (negated) return negated.segment ? `not ${phrase(negated, true)}` : `not (${phrase(negated, false)})`;
  const joiner = condition.and ? "and" : "or";
  const parts = condition[joiner] as readonly JsonObject[] | undefined;
  if (!parts) return leafWords(condition, isPart);
  if (parts.length === 0) return String(joiner === "and");
  if (parts.length === 1) return phrase(parts[0] as JsonObject, isPart);
  const words = firstFew(parts, (part) => phrase(part, true)).join(` ${joiner} `);
  return isPart ? `(${words})` : words;
}

/**
 * Conditions that have passed the schema, as a phrase to follow "if": `in segment staff and /seats > 5`. Long lists
 * are counted, so two conditions may have the same words. `isPart` brackets a phrase that an "and" will join.
 */
export function conditionWords(conditions: JsonObject, isPart: boolean = false): string {
  return clip(phrase(conditions, isPart), LONGEST_PHRASE);
}
