import { BOOLEAN, checkSettings, isObject, type Rules } from "../model/arguments.js";
import { failure } from "../model/error.js";
import { isRecord } from "../model/json.js";

export interface RequestOptions {
  /** What is known about the request, for conditions. Without it, conditions are ignored. */
  readonly constraints?: object | null | undefined;
  /** Options laid over all of the features, for this request alone. */
  readonly overrides?: object | null | undefined;
  /** Puts the features of the variants that the constraints fall into before the requested ones. */
  readonly experiments?: boolean | undefined;
}

export const REQUEST_OPTIONS: Rules = Object.freeze({
  constraints: {
    wanted: "an object",
    test: (value) => value === null || (isObject(value) && !isCollection(value)),
  },
  overrides: { wanted: "a plain object of options", test: (value) => value === null || isRecord(value) },
  experiments: BOOLEAN,
});

/** A Map, Headers or Promise has no own properties, so every condition would fail without a word. */
function isCollection(value: object): boolean {
  return Symbol.iterator in value || value instanceof Promise;
}

/** `checkSettings`, with a quick way through for the valid options of a hot path. */
export function checkOptions(options: unknown, rules: Rules): void {
  let valid = isRecord(options);
  for (const key in options as object) {
    const value = (options as Record<string, unknown>)[key];
    valid &&= Object.hasOwn(rules, key) && (value === undefined || rules[key]?.test?.(value) === true);
  }
  if (valid) return;
  if ("~standard" in Object(options))
    throw failure("INVALID_SETTINGS", "A schema stands where the options belong.", "Pass it as { schema }.");
  checkSettings(options, rules);
}
