import * as engines from "../model/engines.cjs";
import { failure } from "../model/error.js";
import type { Json, JsonObject } from "../model/json.js";
import { isList, isRecord, mapChildren, sameJson } from "../model/json.js";
import { foldCase } from "../model/text.js";
import { readList, TYPES } from "./constraint-types.js";
import type { Attribute, Facts } from "./facts.js";
import { parseInstant, timeOfDate } from "./instants.js";
import { Opaque, type Pointer } from "./pointers.js";
import { compileRegex } from "./regex.js";
import { comparable } from "./request-values.js";
import { compileVersionRange } from "./versions.js";

/** Whether a request passes one test. A missing value fails every test but `exists: false`. */
export type Test = (facts: Facts) => boolean;

/** Makes a test from its operand, whose type the schema has checked, or throws the reason that it can't. */
type TestMaker = (operand: Json, pointer: Pointer, ignoresCase: boolean) => Test;

function on<T>(attribute: Attribute<T>, holds: (value: T) => boolean): Test {
  return (facts) => {
    const value = facts.get(attribute);
    return value !== undefined && holds(value);
  };
}

function listOf(operand: Json): readonly Json[] {
  return isList(operand) ? operand : [operand];
}

function folded<T>(value: T): T {
  if (typeof value === "string") return foldCase(value) as T;
  return (isList(value) || isRecord(value) ? mapChildren(value as JsonObject, folded) : value) as T;
}

function foldedIfText(value: unknown): unknown {
  return typeof value === "string" ? foldCase(value) : value;
}

const equalsAny: TestMaker = (operand, pointer, ignoresCase) => {
  const items = listOf(ignoresCase ? folded(operand) : operand);
  const scalars = new Set<unknown>(items);
  const attribute = pointer.value();
  const isScalar: Test = ignoresCase
    ? (facts) => scalars.has(foldedIfText(facts.get(attribute)))
    : (facts) => scalars.has(facts.get(attribute));
  const structures = items.filter((item) => typeof item === "object" && item !== null);
  if (structures.length === 0) return isScalar;
  // An object could change after its selection is made, so what is taken is the answer, and not a copy.
  const convert = ignoresCase ? (value: unknown): unknown => foldedIfText(comparable(value)) : comparable;
  const isStructure = pointer.as(`is ${ignoresCase} ${JSON.stringify(structures)}`, (value) =>
    structures.some((item) => sameJson(item, value, convert)),
  );
  return (facts) => isScalar(facts) || facts.get(isStructure) === true;
};

function comparison(holds: (value: number | bigint, bound: number) => boolean): TestMaker {
  return (operand, pointer) => {
    if (typeof operand === "number") {
      return on(
        pointer.value(),
        (value) => (typeof value === "number" || typeof value === "bigint") && holds(value, operand),
      );
    }
    const bound = parseInstant(operand as string);
    if (bound === undefined) throw new SyntaxError("it must be a number, or an ISO date such as 2027-06-30");
    // A number is a date only where it is declared as one.
    const time = pointer.as("time", (value) =>
      typeof comparable(value) === "number" ? timeOfDate(value) : TYPES.date.read(value),
    );
    return on(time, (value) => holds(value as number, bound));
  };
}

function textTest(holds: (text: string, part: string) => boolean): TestMaker {
  return (operand, pointer, ignoresCase) => {
    const parts = listOf(ignoresCase ? folded(operand) : operand) as readonly string[];
    return on(pointer.value(), (value) => {
      const text = ignoresCase ? foldedIfText(value) : value;
      return typeof text === "string" && parts.some((part) => holds(text, part));
    });
  };
}

function listTest(holds: (items: readonly unknown[], wanted: ReadonlySet<unknown>) => boolean): TestMaker {
  return (operand, pointer, ignoresCase) => {
    const wanted = new Set(listOf(ignoresCase ? folded(operand) : operand));
    return on(pointer.as("items", readList), (items) =>
      holds(ignoresCase ? items.map(foldedIfText) : items, wanted),
    );
  };
}

/** `null` for a value that can't be written, which is an error only if a test comes to need it. */
function searchableText(value: unknown): string | null {
  if (typeof value === "string" || typeof value === "bigint") return String(value);
  try {
    return JSON.stringify(value) ?? "";
  } catch {
    return null;
  }
}

export const TESTS: Readonly<Record<string, TestMaker>> = Object.freeze({
  equals: (operand, pointer, ignoresCase) => equalsAny([operand], pointer, ignoresCase),
  in: equalsAny,
  exists: (operand, pointer) => {
    const attribute = pointer.value();
    return (facts) => {
      const value = facts.get(attribute);
      return operand === (value instanceof Opaque ? !value.isMissing : value !== undefined);
    };
  },
  lt: comparison((value, bound) => value < bound),
  lte: comparison((value, bound) => value <= bound),
  gt: comparison((value, bound) => value > bound),
  gte: comparison((value, bound) => value >= bound),
  startsWith: textTest((text, part) => text.startsWith(part)),
  endsWith: textTest((text, part) => text.endsWith(part)),
  contains: textTest((text, part) => text.includes(part)),
  hasAny: listTest((items, wanted) => items.some((item) => wanted.has(item))),
  hasAll: listTest((items, wanted) => new Set(items.filter((item) => wanted.has(item))).size === wanted.size),
  matches: (operand, pointer) => {
    const search = compileRegex(operand as string);
    return on(pointer.as("searchable", searchableText), (text) => {
      if (text !== null) return search(text);
      throw failure(
        "INVALID_SETTINGS",
        "A constraint can't be written as JSON.",
        "Pass plain data without cycles.",
      );
    });
  },
  semver: (operand, pointer) => {
    const range = new (engines.semverRange())(operand as string);
    return on(pointer.value(), (value) => typeof value === "string" && range.test(value));
  },
  version: (operand, pointer) => {
    const isInRange = compileVersionRange(operand as string);
    return on(
      pointer.value(),
      (value) => (typeof value === "string" || typeof value === "number") && isInRange(String(value)),
    );
  },
});

/** The tests that `ignoreCase` bears on. */
export const CASE_TESTS: readonly string[] = [
  "equals",
  "in",
  "startsWith",
  "endsWith",
  "contains",
  "hasAny",
  "hasAll",
];
