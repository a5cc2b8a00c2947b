import type { Assignment } from "../catalog/experiment.js";
import { BOOLEAN, checkSettings, isObject, isPromise, type Rules } from "../model/arguments.js";
import { failure } from "../model/error.js";
import { isRecord } from "../model/json.js";
import { timeOfDate } from "../targeting/instants.js";

export interface RequestOptions<Constraints extends object = object> {
  /** What is known about the request, for conditions and rollouts. Without it, a requested feature's conditions are ignored. */
  readonly constraints?: Constraints | null | undefined;
  /** Options laid over all of the features, for this request alone. */
  readonly overrides?: object | null | undefined;
  /** Puts the features of the variants that the constraints fall into before the requested ones. */
  readonly experiments?: boolean | undefined;
  /** An earlier selection's `assignments`, to keep the request in those variants. It needs `experiments: true`. */
  readonly assignments?: readonly Assignment[] | null | undefined;
  /** With `false`, no rule turns a feature on, which suits unit tests. Kills still apply. */
  readonly rollouts?: boolean | undefined;
  /** The instant that dates in the files are compared with: a `Date` or epoch milliseconds. By default, the clock. */
  readonly now?: Date | number | undefined;
}

export const REQUEST_OPTIONS: Rules = Object.freeze({
  constraints: {
    wanted: "an object. Put a Map, Headers or list under a key of one, and await a promise",
    test: (value) => value === null || (isObject(value) && !isCollection(value)),
  },
  overrides: { wanted: "a plain object of options", test: (value) => value === null || isRecord(value) },
  experiments: BOOLEAN,
  assignments: {
    wanted: "a list of { experiment, variant }",
    test: (value) => value === null || Array.isArray(value),
  },
  rollouts: BOOLEAN,
  now: {
    wanted: "a valid Date, or milliseconds since the epoch",
    test: (value) => Number.isFinite(timeOfDate(value) ?? value),
  },
});

/** A list or a promise in place of the constraints is a slip, and every condition would fail without a word. */
function isCollection(value: object): boolean {
  return Symbol.iterator in value || isPromise(value);
}

/** `checkSettings`, with a quick way through for the valid options of a hot path. */
export function checkOptions(options: unknown, rules: Rules): void {
  let valid = isRecord(options);
  for (const key in options as object) {
    const value = (options as Record<string, unknown>)[key];
    const test = rules[key]?.test;
    valid &&= test !== undefined && (value === undefined || test(value));
  }
  if (valid) return;
  if ("~standard" in Object(options))
    throw failure("INVALID_SETTINGS", "A schema stands where the options belong.", "Pass it as { schema }.");
  checkSettings(options, rules);
}
