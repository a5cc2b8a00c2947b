import type { Path } from "./path.js";

/** A plain JSON value, deeply readonly. */
export type Json = string | number | boolean | null | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [key: string]: Json;
}

type RecordIn<T> = unknown extends T
  ? Record<string, unknown>
  : Extract<T, { readonly [key: string]: unknown }>;

/** Whether this is a plain object, and so not an array or an instance of a class. */
export function isRecord<T>(value: T): value is T & RecordIn<T> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // The last test admits plain objects of another realm, such as a test runner's sandbox.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** `Array.isArray`, but it also narrows readonly arrays. */
export function isList<T>(
  value: T,
): value is T & (unknown extends T ? unknown[] : Extract<T, readonly unknown[]>) {
  return Array.isArray(value);
}

/** The own child of an object or array; never something inherited, nor an array's `length`. */
export function childOf<T = unknown>(parent: T, key: string | number): T | undefined {
  if (typeof parent !== "object" || parent === null || !Object.hasOwn(parent, key)) return undefined;
  if (key === "length" && Array.isArray(parent)) return undefined;
  return (parent as Record<string | number, T>)[key];
}

export function valueAt<T = unknown>(root: T, path: Path): T | undefined {
  let value: T | undefined = root;
  for (const key of path) value = childOf(value, key);
  return value;
}

/** A new array or object with each child converted. An object leaves out what converts to `undefined`. */
export function mapChildren<From, To>(
  parent: readonly From[] | Readonly<Record<string, From>>,
  convert: (child: From, key: string | number) => To | undefined,
): To[] | Record<string, To> {
  if (Array.isArray(parent)) return Array.from(parent, convert) as To[];
  const result: Record<string, To> = {};
  for (const key of Object.keys(parent)) {
    const child = convert((parent as Record<string, From>)[key] as From, key);
    if (child !== undefined) result[key] = child;
  }
  return result;
}

/**
 * Visits a value and all below it, parents first; returning `false` skips what is below.
 * One `path` array serves the whole walk, so a visitor copies it to keep it.
 */
export function walk<T>(root: T, visit: (value: T, path: Path) => unknown): void {
  const path: (string | number)[] = [];
  const step = (value: T): void => {
    if (visit(value, path) === false) return;
    const keys = Array.isArray(value) ? value.keys() : isRecord(value) ? Object.keys(value) : [];
    for (const key of keys) {
      path.push(key);
      step((value as Record<string | number, T>)[key] as T);
      path.pop();
    }
  };
  step(root);
}

/**
 * Deep equality that ignores the order of keys. It descends no further than `expected` does.
 * `convert` sees each part of the given value before that part is compared.
 */
export function sameJson(expected: unknown, given: unknown, convert?: (value: unknown) => unknown): boolean {
  const actual = convert ? convert(given) : given;
  if (expected === actual) return true;
  if (typeof expected !== "object" || typeof actual !== "object" || !expected || !actual) return false;
  if (Array.isArray(expected) !== Array.isArray(actual)) return false;
  const keys = Object.keys(expected);
  return (
    keys.length === Object.values(actual).filter((child) => child !== undefined).length &&
    keys.every((key) => sameJson(childOf(expected, key), childOf(actual, key), convert))
  );
}

/** The kind of a value in words, for messages that must not quote it. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}
