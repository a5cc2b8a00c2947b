import { type Origin, problemAt } from "../model/content.js";
import * as engines from "../model/engines.cjs";
import { type Findings, failure, messageOf } from "../model/error.js";
import { type Json, type JsonObject, sameJson, valueAt } from "../model/json.js";
import { type Path, parsePointer } from "../model/path.js";
import { parseIsoDate, quote } from "../model/text.js";
import { compileRegex } from "./regex.js";

export type Condition = (constraints: unknown) => boolean;

/** A test of the value that a pointer leads to. It isn't asked about a missing value. */
type Test = (value: unknown) => boolean;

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
const OPERATORS: Readonly<Record<string, (operand: Json) => Test>> = Object.freeze({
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

const OPTIFY_OPERATORS: readonly string[] = ["equals", "matches"];

/** Compiles the `conditions` of a file, which have passed the schema. */
export function compileConditions(
  root: JsonObject,
  origin: Origin,
  findings: Findings,
  optifyOnly = false,
): Condition {
  const reject = (path: Path, message: string, hint?: string): Condition => {
    findings.errors.push(problemAt(origin, path, message, hint));
    return () => false;
  };

  const compileTest = (operator: string, operand: Json, path: Path): Test => {
    if (optifyOnly && !OPTIFY_OPERATORS.includes(operator)) {
      return reject(
        path,
        `Optify has no ${quote(operator)} condition.`,
        'Load these files with "optifold" itself.',
      );
    }
    try {
      return (OPERATORS[operator] as (operand: Json) => Test)(operand);
    } catch (error) {
      return reject(
        path,
        `The ${operator} condition ${quote(String(operand))} isn't valid: ${messageOf(error)}.`,
      );
    }
  };

  const compile = (condition: JsonObject, path: Path): Condition => {
    const keys = Object.keys(condition);
    const group = keys.find((key) => key === "and" || key === "or" || key === "not");
    if (group && keys.length > 1) {
      return reject(
        path,
        `${quote(group)} must be the only key of its condition.`,
        'Join conditions with "and".',
      );
    }
    if (group === "not") {
      const inner = compile(condition.not as JsonObject, [...path, group]);
      return (constraints) => !inner(constraints);
    }
    if (group) {
      const inner = (condition[group] as JsonObject[]).map((each, index) =>
        compile(each, [...path, group, index]),
      );
      if (group === "and") return (constraints) => inner.every((holds) => holds(constraints));
      return (constraints) => inner.some((holds) => holds(constraints));
    }

    const operators = keys.filter((key) => key !== "jsonPointer");
    if (condition.jsonPointer === undefined || operators.length === 0) {
      const hint = "For example: { jsonPointer: /client, equals: android }";
      return reject(path, 'A condition needs "and", "or", "not", or a "jsonPointer" with a test.', hint);
    }
    const tests = operators.map((key) => compileTest(key, condition[key] as Json, [...path, key]));
    const pointer = parsePointer(condition.jsonPointer as string);
    if (!pointer)
      return reject([...path, "jsonPointer"], notAPointer(condition.jsonPointer as string), POINTER_HINT);
    const whenMissing = operators.length === 1 && condition.exists === false;
    return (constraints) => {
      const value = valueAt(constraints, pointer);
      return value === undefined ? whenMissing : tests.every((holds) => holds(value));
    };
  };
  return compile(root, ["conditions"]);
}

export const POINTER_HINT =
  "Start each key with a slash, as in /user/id. In a key, write ~ as ~0 and / as ~1.";

export function notAPointer(text: string): string {
  return `${quote(text)} is not a JSON Pointer.`;
}
