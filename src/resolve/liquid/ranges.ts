import type { Token } from "liquidjs";
import * as engines from "../../model/engines.cjs";
import { LIMITS } from "../../model/limits.js";
import { BYTES, PastLimit } from "./budget.js";
import type { RenderContext } from "./context.js";

function rangeOf(from: Token, to: Token, context: RenderContext): number[] {
  const { evalToken, toValue, toValueSync } = engines.liquid();
  const end = (token: Token): number => Math.trunc(toValue(toValueSync(evalToken(token, context))) as number);
  const low = end(from);
  const length = end(to) - low + 1;
  if (!(length > 0)) return [];
  context.budget.checkTime();
  if (length > LIMITS.values) throw new PastLimit("values");
  context.budget.spend(length * BYTES.item);
  const range = new Array<number>(length);
  for (let index = 0; index < length; index++) range[index] = low + index;
  return range;
}

/**
 * Makes each range in what was parsed from `source` answer to the budget. liquidjs has no hook for ranges, and
 * its own never end above 2^53, so each becomes the one kind of token that evaluates itself.
 */
export function boundRanges<Parsed>(parsed: Parsed, source: string): Parsed {
  if (!source.includes("..")) return parsed;
  const { Liquid, TokenKind, Tokenizer, TypeGuards } = engines.liquid();
  const pending: unknown[] = [parsed];
  while (pending.length > 0) {
    const node = pending.pop();
    if (typeof node !== "object" || node === null || node instanceof Liquid || node instanceof Tokenizer)
      continue;
    for (const child of Object.values(node)) pending.push(child);
    if (!TypeGuards.isRangeToken(node)) continue;
    const { lhs, rhs } = node;
    const evaluate = (context: RenderContext): number[] => rangeOf(lhs, rhs, context);
    Object.assign(node, { kind: TokenKind.FilteredValue, initial: { evaluate }, filters: [] });
  }
  return parsed;
}
