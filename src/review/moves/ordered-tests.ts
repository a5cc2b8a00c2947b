import { parseInstant } from "../../targeting/instants.js";
import { compileVersionRange } from "../../targeting/versions.js";
import type { SingleTest } from "./traits.js";

// Tests that cut a line into stretches. One value from each stretch tells which of their answers can go together.

const COMPARISONS: Readonly<Record<string, (value: number, bound: number) => boolean>> = Object.freeze({
  lt: (value, bound) => value < bound,
  lte: (value, bound) => value <= bound,
  gt: (value, bound) => value > bound,
  gte: (value, bound) => value >= bound,
});

export interface TestResult extends SingleTest {
  readonly holds: boolean;
}

/** The line that a test cuts, if it is such a test. */
export function lineOf({ test, operand }: SingleTest): "version" | "number" | "date" | undefined {
  if (test === "version") return test;
  if (!Object.hasOwn(COMPARISONS, test)) return undefined;
  return typeof operand === "number" ? "number" : "date";
}

/** The lowest version above this one. */
function nextVersion(version: string): string {
  if (version.includes("-")) return `${version}.0`;
  const [major, minor = 0, patch = 0, build = 0] = version.split(".");
  return `${major}.${minor}.${patch}.${Number(build) + 1}-0`;
}

function someVersionFits(answers: readonly TestResult[]): boolean {
  const ranges = answers.map(({ operand }) => String(operand));
  const bounds = ranges.flatMap((range) => range.replace(/\+[\w.-]+/g, "").match(/\d[\w.-]*/g) ?? []);
  const tests = ranges.map(compileVersionRange);
  return ["0-0", ...bounds, ...bounds.map(nextVersion)].some((version) =>
    answers.every(({ holds }, index) => tests[index]?.(version) === holds),
  );
}

function someNumberFits(answers: readonly TestResult[]): boolean {
  const bounds = answers.map(({ operand }) =>
    typeof operand === "number" ? operand : (parseInstant(operand as string) as number),
  );
  const sorted = bounds.toSorted((a, b) => a - b);
  const between = sorted.map((bound, index) => bound / 2 + (sorted[index + 1] ?? Infinity) / 2);
  return [-Infinity, ...bounds, ...between].some((value) =>
    answers.every(({ test, holds }, index) => COMPARISONS[test]?.(value, bounds[index] as number) === holds),
  );
}

/** Whether one value can give all these answers to tests of one line. A missing value fails every test. */
export function canAllHold(answers: readonly TestResult[]): boolean {
  if (!answers.some(({ holds }) => holds)) return true;
  return answers[0]?.test === "version" ? someVersionFits(answers) : someNumberFits(answers);
}
