import { foldCase, parseNumber } from "../model/text.js";
import { parseInstant, timeOfDate } from "./instants.js";
import { comparable, isListOrSet, unwrapped } from "./request-values.js";

export type TypeName = "id" | "text" | "list" | "number" | "boolean" | "date";

/** What `_constraints` says that a pointer leads to. */
export interface ConstraintType {
  readonly name: TypeName;
  /** For text that is usually one of these. */
  readonly choices?: readonly string[];
  /** The tests that can hold for such a value. */
  readonly tests: readonly string[];
  /** A value as this type, or `undefined` if it can't be one. A date becomes its milliseconds. */
  read(value: unknown): unknown;
}

function readText(given: unknown): string | undefined {
  const value = unwrapped(given);
  if (typeof value === "string") return value;
  return typeof value === "bigint" || Number.isFinite(value) ? String(value) : undefined;
}

function readNumber(given: unknown): unknown {
  const value = comparable(given);
  if (typeof value === "string") return parseNumber(value);
  return typeof value === "bigint" || Number.isFinite(value) ? value : undefined;
}

function readBoolean(given: unknown): unknown {
  const value = unwrapped(given);
  if (typeof value === "string" && /^(true|false)$/i.test(value)) return value.length === 4;
  return typeof value === "boolean" ? value : undefined;
}

function readDate(given: unknown): number | undefined {
  const value = timeOfDate(given) ?? comparable(given);
  if (typeof value === "string") return parseInstant(value);
  return typeof value === "number" && !Number.isNaN(new Date(value).getTime()) ? value : undefined;
}

/** The items of a list or a `Set`. One scalar is a list of one. */
export function readList(given: unknown): unknown[] | undefined {
  if (isListOrSet(given)) return Array.from(given, comparable);
  const value = comparable(given);
  return typeof value === "object" || value === undefined ? undefined : [value];
}

const EQUALITY = ["equals", "in", "exists"];
const TEXTUAL = [...EQUALITY, "startsWith", "endsWith", "contains", "matches"];
const ORDERED = [...EQUALITY, "lt", "lte", "gt", "gte"];

export const TYPES: Readonly<Record<TypeName, ConstraintType>> = Object.freeze({
  id: { name: "id", tests: TEXTUAL, read: readText },
  text: { name: "text", tests: [...TEXTUAL, "version", "semver"], read: readText },
  list: { name: "list", tests: ["hasAny", "hasAll", "equals", "exists"], read: readList },
  number: { name: "number", tests: ORDERED, read: readNumber },
  boolean: { name: "boolean", tests: EQUALITY, read: readBoolean },
  date: { name: "date", tests: ORDERED, read: readDate },
});

/** Text in which a choice, in any letter case, is read as the declaration spells it. */
export function choiceAmong(choices: readonly string[]): ConstraintType {
  const spellings = new Map(choices.map((choice) => [foldCase(choice), choice]));
  const read = (value: unknown): string | undefined => {
    const text = readText(value);
    return text && (spellings.get(foldCase(text)) ?? text);
  };
  return { ...TYPES.text, choices, read };
}
