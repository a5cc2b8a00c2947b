import type { Reject } from "../model/content.js";
import { messageOf } from "../model/error.js";
import type { FileFormat } from "../model/file-format.js";
import type { Json, JsonObject } from "../model/json.js";
import type { Path } from "../model/path.js";
import { quote } from "../model/text.js";
import type { Facts } from "./facts.js";
import { typedOperand } from "./operands.js";
import { explainerOf } from "./operator-sentences.js";
import type { Test } from "./operators.js";
import { CASE_TESTS, TESTS } from "./operators.js";
import type { Pointers } from "./pointers.js";

export interface Condition {
  readonly holds: (facts: Facts) => boolean;
  /** Why it holds or fails for a request, as part of a sentence. */
  explain(facts: Facts): string;
}

/** What the conditions of one catalog may refer to. */
export interface ConditionScope {
  readonly pointers: Pointers;
  readonly format: FileFormat;
  segment(name: string, path: Path, reject: Reject): Condition;
}

/** Stands for a condition that was refused, so that the rest is still checked. */
export const FAULTY: Condition = Object.freeze({ holds: () => false, explain: () => "" });

const LONE_KEYS: readonly string[] = ["and", "or", "not", "segment"];

const OPERAND_HINTS: Readonly<Record<string, string>> = Object.freeze({
  semver: 'For example: ">=2.1.0 <3".',
  version: 'In place of ^, ~ or x, give both ends, as in ">=4.2 <5".',
});

/** `and` is settled by the first part that fails, and `or` by the first that holds. */
function joined(parts: readonly Condition[], settling: boolean): Condition {
  if (parts.length === 1) return parts[0] as Condition;
  const tests = parts.map(({ holds }) => holds);
  return {
    holds(facts) {
      for (let index = 0; index < tests.length; index++)
        if ((tests[index] as Test)(facts) === settling) return settling;
      return !settling;
    },
    explain(facts) {
      const decisive = parts.find(({ holds }) => holds(facts) === settling);
      return (
        (decisive ? [decisive] : parts).map((part) => part.explain(facts)).join("; ") ||
        "the list of conditions is empty"
      );
    },
  };
}

function compileTests(
  condition: JsonObject,
  path: Path,
  { pointers }: ConditionScope,
  reject: Reject,
): Condition {
  const names = Object.keys(condition).filter((key) => Object.hasOwn(TESTS, key));
  if (condition.jsonPointer === undefined || names.length === 0) {
    const hint = "For example: { jsonPointer: /client, equals: android }";
    reject(path, 'A condition needs "and", "or", "not", "segment", or a "jsonPointer" with a test.', hint);
    return FAULTY;
  }
  const ignoresCase = condition.ignoreCase === true;
  if (ignoresCase && !names.some((name) => CASE_TESTS.includes(name))) {
    const hint = `It works beside ${CASE_TESTS.join(", ")}. For "matches", start the pattern with (?i).`;
    reject([...path, "ignoreCase"], "ignoreCase has no effect on this test.", hint);
  }
  const pointer = pointers.find(condition.jsonPointer as string, [...path, "jsonPointer"], reject);
  const compileTest = (name: string): Condition => {
    const written = condition[name] as Json;
    const operand = typedOperand(name, written, pointer, [...path, name], reject);
    try {
      const holds = operand === undefined ? undefined : TESTS[name]?.(operand, pointer, ignoresCase);
      return holds ? { holds, explain: explainerOf(name, written, pointer, holds) } : FAULTY;
    } catch (error) {
      reject(
        [...path, name],
        `The ${name} condition ${quote(String(written))} isn't valid: ${messageOf(error)}.`,
        OPERAND_HINTS[name],
      );
      return FAULTY;
    }
  };
  return joined(names.map(compileTest), false);
}

/** Compiles conditions that have passed the schema, and lie at `path` in their file. */
export function compileConditions(
  condition: JsonObject,
  path: Path,
  scope: ConditionScope,
  reject: Reject,
): Condition {
  const keys = Object.keys(condition);
  const { conditionKeys, name } = scope.format;
  const foreign = conditionKeys ? keys.filter((key) => !conditionKeys.includes(key)) : [];
  for (const key of foreign)
    reject(
      [...path, key],
      `${name} has no ${quote(key)} condition.`,
      'Load these files with "optifold" itself.',
    );
  if (foreign.length > 0) return FAULTY;

  const lone = keys.find((key) => LONE_KEYS.includes(key));
  if (lone === undefined) return compileTests(condition, path, scope, reject);
  if (keys.length > 1) {
    reject(path, `${quote(lone)} must be the only key of its condition.`, 'Join conditions with "and".');
    return FAULTY;
  }
  const at = [...path, lone];
  if (lone === "segment") return scope.segment(condition.segment as string, at, reject);
  if (lone === "not") {
    const { holds, explain } = compileConditions(condition.not as JsonObject, at, scope, reject);
    return {
      holds: (facts) => !holds(facts),
      explain: (facts) => `${explain(facts)}, ${holds(facts) ? 'which "not" rules out' : 'as "not" asks'}`,
    };
  }
  const parts = condition[lone] as readonly JsonObject[];
  return joined(
    parts.map((part, index) => compileConditions(part, [...at, index], scope, reject)),
    lone === "or",
  );
}

/** The innermost conditions as they are written: each names a segment, or a pointer with its tests. */
export function leavesOf(condition: JsonObject, path: Path): { leaf: JsonObject; path: Path }[] {
  if (condition.not) return leavesOf(condition.not as JsonObject, [...path, "not"]);
  const key = condition.and ? "and" : "or";
  const parts = condition[key] as readonly JsonObject[] | undefined;
  return parts
    ? parts.flatMap((part, index) => leavesOf(part, [...path, key, index]))
    : [{ leaf: condition, path }];
}
