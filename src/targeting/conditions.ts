import { type Origin, problemAt } from "../model/content.js";
import { type Findings, messageOf } from "../model/error.js";
import type { FileFormat } from "../model/file-format.js";
import { OWN_FORMAT } from "../model/file-format.js";
import { type Json, type JsonObject, valueAt } from "../model/json.js";
import { type Path, parsePointer } from "../model/path.js";
import { quote } from "../model/text.js";
import type { Test } from "./condition-tests.js";
import { TESTS } from "./condition-tests.js";

export type Condition = (constraints: unknown) => boolean;

/** Compiles the `conditions` of a file, which have passed the schema. */
export function compileConditions(
  root: JsonObject,
  origin: Origin,
  findings: Findings,
  format: FileFormat = OWN_FORMAT,
): Condition {
  const reject = (path: Path, message: string, hint?: string): Condition => {
    findings.errors.push(problemAt(origin, path, message, hint));
    return () => false;
  };

  const compileTest = (operator: string, operand: Json, path: Path): Test => {
    if (format.conditionTests?.includes(operator) === false) {
      return reject(
        path,
        `${format.name} has no ${quote(operator)} condition.`,
        'Load these files with "optifold" itself.',
      );
    }
    try {
      return (TESTS[operator] as (operand: Json) => Test)(operand);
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
