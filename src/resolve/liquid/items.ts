import type { Liquid } from "liquidjs";
import * as engines from "../../model/engines.cjs";
import { childOf, isRecord } from "../../model/json.js";
import { BYTES } from "./budget.js";
import type { RenderContext } from "./context.js";
import { boundRanges } from "./ranges.js";
import { plain, textOf } from "./values.js";

/** Reads what a filter asks of one item. What the item lacks is `null`. */
export type Reader = (item: unknown) => unknown;

/** The text can come from an argument, and so be of any length. */
function parseOnce<Parsed>(context: RenderContext, kind: string, text: string, parse: () => Parsed): Parsed {
  const id = `${kind} ${text}`;
  if (!context.parsed.has(id)) {
    context.budget.spend(text.length * BYTES.syntax);
    context.parsed.set(id, boundRanges(parse(), text));
  }
  return context.parsed.get(id) as Parsed;
}

function keysOf(context: RenderContext, text: string): unknown[] {
  const { evalToken, Tokenizer, TypeGuards, toValueSync } = engines.liquid();
  const tokens = parseOnce(context, "property", text, () => {
    const tokenizer = new Tokenizer(text.trimEnd());
    const token = text.lastIndexOf("[") <= text.lastIndexOf("]") ? tokenizer.readScopeValue() : undefined;
    return tokenizer.end() && TypeGuards.isPropertyAccessToken(token) ? token.props : undefined;
  });
  return tokens?.map((token) => plain(toValueSync(evalToken(token, context)))) ?? text.split(".");
}

/** Reads a key such as `first name` or a path such as `owner.tags[0]`, from the item and nowhere else. */
export function propertyReader(context: RenderContext, property: unknown): Reader {
  if ((plain(property) ?? "") === "") return (item) => plain(item) ?? null;
  const text = textOf(property);
  const keys = keysOf(context, text);
  return (item) => {
    context.budget.checkTime();
    if (isRecord(item) && Object.hasOwn(item, text)) return item[text];
    let value = item;
    for (const key of keys as string[]) {
      // liquidjs would answer for an object that lacks `size` with the number of its keys.
      value = isRecord(value) ? childOf(value, key) : context.readProperty(value as object, key);
      if (value === undefined || value === null) return null;
    }
    return value;
  };
}

/** Evaluates an expression in which `name` is the item. */
export function expressionReader(context: RenderContext, name: unknown, expression: unknown): Reader {
  const { Value, toValueSync } = engines.liquid();
  const [itemName, text] = [textOf(name), textOf(expression)];
  const parsed = parseOnce(context, "expression", text, () => new Value(text, context.liquid as Liquid));
  return (item) => {
    context.budget.checkTime();
    context.push(Object.assign(Object.create(null), { [itemName]: item ?? null }));
    context.itemNames.push(itemName);
    const value = toValueSync(parsed.value(context));
    context.itemNames.pop();
    context.pop();
    return plain(value) ?? null;
  };
}
