import * as engines from "../../model/engines.cjs";
import { isList, isRecord } from "../../model/json.js";
import type { RenderContext } from "./context.js";

/** A filter of our own. Its input and arguments are within the limits of size. */
export type Filter = (context: RenderContext, input: unknown, ...args: unknown[]) => unknown;

export class ObjectAsText extends TypeError {
  constructor(readonly value: unknown) {
    super("an object can't be written as text");
  }
}

let toValue: ((value: unknown) => unknown) | undefined;

/** The value behind one of liquidjs's stand-ins, such as `nil`. */
export function plain(value: unknown): unknown {
  if (typeof value !== "object") return value;
  toValue ??= engines.liquid().toValue;
  return toValue(value);
}

export function isTruthy(value: unknown): boolean {
  return (plain(value) ?? false) !== false;
}

export function listOf(input: unknown): readonly unknown[] {
  const value = plain(input) ?? [];
  return isList(value) ? value : [value];
}

export function refuseObjects(value: unknown): void {
  if (isList(value)) for (const item of value) refuseObjects(item);
  else if (isRecord(value)) throw new ObjectAsText(value);
}

export function textOf(input: unknown): string {
  const value = plain(input);
  if (isList(value)) return value.map(textOf).join("");
  refuseObjects(value);
  return String(value ?? "");
}
