import { failure, OptifoldError, type Problem } from "./error.js";
import { isRecord, kindOf } from "./json.js";
import { didYouMean, quote } from "./text.js";

/** What a setting or argument may be. */
export interface Rule {
  /** In words: "true or false". */
  readonly wanted: string;
  readonly test?: (value: unknown) => boolean;
  /** It may also be an object with these keys. */
  readonly keys?: Rules;
  readonly required?: boolean;
}

export type Rules = Readonly<Record<string, Rule>>;

export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isPath(value: unknown): value is string | URL {
  return (typeof value === "string" && value !== "") || value instanceof URL;
}

export const BOOLEAN: Rule = { wanted: "true or false", test: (value) => typeof value === "boolean" };
export const TEXT: Rule = {
  wanted: "a string that isn't empty",
  test: (value) => typeof value === "string" && value !== "",
};
export const FUNCTION: Rule = { wanted: "a function", test: (value) => typeof value === "function" };

export function oneOf(...choices: readonly unknown[]): Rule {
  return {
    wanted: choices.map((choice) => JSON.stringify(choice)).join(" or "),
    test: (value) => choices.includes(value),
  };
}

export function listOf(items: string, test: (item: unknown) => boolean): Rule {
  return { wanted: `a list of ${items}`, test: (value) => Array.isArray(value) && value.every(test) };
}

export function wholeNumber(least: number, most: number = 2 ** 31 - 1): Rule {
  return {
    wanted: `a whole number from ${least} to ${most}`,
    test: (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  };
}

function problemsOf(given: Readonly<Record<string, unknown>>, rules: Rules, prefix: string): Problem[] {
  const known = Object.keys(rules);
  const unknown = Object.keys(given)
    .filter((key) => !known.includes(key))
    .map((key) => ({
      message: `The setting ${quote(prefix + key)} is unknown.`,
      hint: didYouMean(key, known) ?? `The settings here are ${known.join(", ")}.`,
    }));
  const wrong = Object.entries(rules).flatMap(([key, { wanted, test, keys, required }]) => {
    const value = given[key];
    if (value === undefined ? !required : test?.(value)) return [];
    if (keys && isRecord(value)) return problemsOf(value, keys, `${prefix}${key}.`);
    return [{ message: `The setting ${quote(prefix + key)} must be ${wanted}.` }];
  });
  return [...unknown, ...wrong];
}

/** Refuses settings that are misspelt or of the wrong kind, all at once. */
export function checkSettings(given: unknown, rules: Rules): void {
  if (!isRecord(given))
    throw failure("INVALID_SETTINGS", `The settings must be a plain object, not ${kindOf(given)}.`);
  const problems = problemsOf(given, rules, "");
  if (problems.length > 0) throw new OptifoldError("INVALID_SETTINGS", problems);
}

/** `instanceof` would miss a promise of another realm, such as one that Node.js makes for a test under Jest. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return (value as Partial<Promise<unknown>> | null | undefined)?.[Symbol.toStringTag] === "Promise";
}
