import * as engines from "../model/engines.cjs";
import { failure } from "../model/error.js";
import type { Json } from "../model/json.js";
import { sameJson } from "../model/json.js";
import { parseIsoDate } from "../model/text.js";
import { compileRegex } from "./regex.js";

/** A test of the value that a pointer leads to. It isn't asked about a missing value. */
export type Test = (value: unknown) => boolean;

function comparison(holds: (value: number, bound: number) => boolean): (operand: Json) => Test {
  return (operand) => {
    if (typeof operand === "number") return (value) => typeof value === "number" && holds(value, operand);
    const bound = parseIsoDate(operand as string);
    if (bound === undefined) throw new SyntaxError("it must be a number, or an ISO date such as 2027-06-30");
    return (value) => {
      const time =
        value instanceof Date ? value.getTime() : typeof value === "string" ? parseIsoDate(value) : undefined;
      return time !== undefined && holds(time, bound);
    };
  };
}

function asText(value: unknown): string {
  if (typeof value === "string" || typeof value === "bigint") return String(value);
  try {
    return JSON.stringify(value) ?? "";
  } catch {
    throw failure(
      "INVALID_SETTINGS",
      "A constraint can't be written as JSON.",
      "Pass plain data without cycles.",
    );
  }
}

/** Each makes a test from its operand, whose type the schema has checked, or throws the reason it can't. */
export const TESTS: Readonly<Record<string, (operand: Json) => Test>> = Object.freeze({
  equals: (operand) => (value) => sameJson(operand, value),
  matches: (operand) => {
    const search = compileRegex(operand as string);
    return (value) => search(asText(value));
  },
  in: (operand) => {
    const scalars = new Set<unknown>(operand as readonly Json[]);
    const others = (operand as readonly Json[]).filter((item) => typeof item === "object");
    return (value) => scalars.has(value) || others.some((item) => sameJson(item, value));
  },
  exists: (operand) => () => operand === true,
  lt: comparison((value, bound) => value < bound),
  lte: comparison((value, bound) => value <= bound),
  gt: comparison((value, bound) => value > bound),
  gte: comparison((value, bound) => value >= bound),
  semver: (operand) => {
    const range = new (engines.semverRange())(operand as string);
    return (value) => typeof value === "string" && range.test(value);
  },
});
