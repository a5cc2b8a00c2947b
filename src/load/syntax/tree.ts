import { QUOTE_IT } from "../../model/adopt.js";
import { clip } from "../../model/display.js";
import { MORE_HEAP, pastHeap } from "../../model/heap.js";
import { type Limit, pastLimit } from "../../model/limits.js";
import { quote } from "../../model/text.js";

/** What every format is parsed into: a value, and the offset at which it, or its key, is written. */
export interface Tree {
  readonly at: number;
  readonly value: unknown;
  readonly bare?: boolean;
  readonly children?: Map<string, Tree>;
  /** In place of `children`, for a list that is complete. A Map would take twice the memory. */
  readonly items?: readonly Tree[];
}

/** The most errors, and the most warnings, that the syntax of one file gets. */
export const MOST_PROBLEMS = 100;

export interface Reporter {
  error(at: number, message: string, hint?: string): void;
  warn(at: number, message: string, hint?: string): void;
}

/** Returns `undefined` for text with no content, or after reporting why it can't be parsed. */
export type Parser = (text: string, reporter: Reporter) => Tree | undefined;

export type Branch = Tree & { readonly children: Map<string, Tree> };

export function mapping(at: number): Branch {
  return { at, value: {}, children: new Map() };
}

export function list(at: number, items: readonly Tree[]): Tree {
  return { at, value: items.map(({ value }) => value), items };
}

export function put(parent: Branch, key: string | number, child: Tree): void {
  parent.children.set(String(key), child);
  if (key !== "__proto__") (parent.value as Record<string, unknown>)[key] = child.value;
  // An assignment would set the prototype. As an own key it is found and refused, with its line.
  else Object.defineProperty(parent.value, key, { value: child.value, enumerable: true, configurable: true });
}

/** The same tree at another offset. A copy by spreading would take several times the memory. */
export function placed({ value, bare, children, items }: Tree, at: number): Tree {
  return { at, value, bare, children, items };
}

export function putOnce(parent: Branch, key: string, at: number, child: Tree, reporter: Reporter): void {
  if (!parent.children.has(key)) put(parent, key, placed(child, at));
  else reporter.error(at, `The key ${quote(key)} is a duplicate.`, "Merge the two entries, or remove one.");
}

/** Whether a number is exactly this integer, and also prints as it: 2 ** 60 is held, but printed rounded. */
function keepsDigits(value: number, digits: string): boolean {
  const exact = BigInt(digits);
  const [printed = ""] = value.toExponential().replace(".", "").split("e");
  return exact === BigInt(value) && String(exact).replace(/0+$/, "") === printed;
}

/** A number, checked against how it was written. */
export function numberAt(at: number, value: number, written: string, reporter: Reporter): Tree {
  const digits = written.replace(/^[+-]|_/g, "");
  const isInteger = /^(\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)$/i.test(digits);
  if (
    isInteger &&
    Number.isFinite(value) &&
    !Number.isSafeInteger(value) &&
    !keepsDigits(Math.abs(value), digits)
  ) {
    reporter.error(
      at,
      `The integer ${clip(written)} is too large for a number, and would be rounded.`,
      QUOTE_IT,
    );
  } else if (/^0\d+$/.test(digits)) {
    reporter.warn(at, `${clip(written)} is read as the number ${value}, without its leading zero.`, QUOTE_IT);
  }
  return { at, value };
}

export function reportHeap(reporter: Reporter, advice: string): undefined {
  reporter.error(0, pastHeap("The file"), `${advice}, or ${MORE_HEAP}.`);
  return undefined;
}

export const USE_JSON = "Split it up, write it as plain JSON, which takes far less";

export function reportLimit(at: number, limit: Limit, reporter: Reporter): undefined {
  reporter.error(at, pastLimit("The file", limit), limit === "nesting" ? "Flatten it." : "Split it up.");
  return undefined;
}
