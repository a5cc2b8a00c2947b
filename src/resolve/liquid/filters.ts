import * as engines from "../../model/engines.cjs";
import { isList, isRecord } from "../../model/json.js";
import { LIMITS } from "../../model/limits.js";
import { BYTES, PastLimit } from "./budget.js";
import type { RenderContext } from "./context.js";
import { dividedBy, minus, modulo, plus, times } from "./decimals.js";
import { expressionReader, propertyReader, type Reader } from "./items.js";
import { type Filter, isTruthy, listOf, plain, refuseObjects, textOf } from "./values.js";

type Test = (item: unknown) => boolean;

function propertyTest(context: RenderContext, property: unknown, expected: unknown): Test {
  const read = propertyReader(context, property);
  if (expected === undefined) return (item) => isTruthy(read(item));
  const { defaultOperators, toValueSync } = engines.liquid();
  const equals = defaultOperators["=="] as (a: unknown, b: unknown) => unknown;
  return (item) => toValueSync(equals(read(item), expected)) === true;
}

/** The two forms of a filter that tests items: by a property, and by an expression. */
function testing(name: string, use: (items: readonly unknown[], test: Test) => unknown): [string, Filter][] {
  const byExpression: Filter = (context, input, itemName, expression) => {
    const read = expressionReader(context, itemName, expression);
    return use(listOf(input), (item) => isTruthy(read(item)));
  };
  return [
    [name, (context, input, key, expected) => use(listOf(input), propertyTest(context, key, expected))],
    [`${name}_exp`, byExpression],
  ];
}

/** Gives equal values the same key for a Map, also if they are lists or objects. */
function identities({ budget }: RenderContext): Reader {
  const firsts = new Map<string, { number: number; value: object }>();
  const known = new Map<object, { number: number; value: object }>();
  // A list or object inside another is spelt as a number, so that a shared one is walked only once.
  const spell = (value: unknown): string => {
    if (isList(value) || isRecord(value)) return `#${firstLike(value).number}`;
    return typeof value === "string" ? `${value.length}"${value}` : String(plain(value));
  };
  const firstLike = (value: object): { number: number; value: object } => {
    let first = known.get(value);
    if (first) return first;
    budget.checkTime();
    const text = Array.isArray(value)
      ? `[${value.map(spell)}`
      : `{${Object.entries(value)
          .map(([key, child]) => spell(key) + spell(child))
          .sort()}`;
    budget.spend(2 * BYTES.pair + text.length * BYTES.character);
    first = firsts.get(text) ?? { number: firsts.size, value };
    firsts.set(text, first);
    known.set(value, first);
    return first;
  };
  return (value) => {
    budget.checkTime();
    return isList(value) || isRecord(value) ? firstLike(value).value : value;
  };
}

function groups(context: RenderContext, input: unknown, read: Reader): unknown {
  const identity = identities(context);
  const found = new Map<unknown, { name: unknown; items: unknown[] }>();
  const items = isRecord(input) ? Object.entries(input) : input === "" ? [] : listOf(input);
  context.budget.spend(items.length * (isRecord(input) ? BYTES.pair : BYTES.item));
  for (const item of items) {
    const name = identity(read(item));
    const group = found.get(name);
    if (group) group.items.push(item);
    else {
      context.budget.spend(BYTES.group);
      found.set(name, { name, items: [item] });
    }
  }
  return [...found.values()];
}

/** Items without the key come last, and equal ones keep their order. */
function sorting(keyOf: (value: unknown) => unknown): Filter {
  return (context, input, property) => {
    const items = listOf(input);
    const read = propertyReader(context, property);
    const keys = items.map((item) => {
      const value = read(item);
      return (value === null ? null : keyOf(value)) as string | null;
    });
    const order = [...items.keys()].sort((i, j) => {
      context.budget.checkTime();
      const [a = null, b = null] = [keys[i], keys[j]];
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return a < b ? -1 : Number(a > b);
    });
    return order.map((index) => items[index]);
  };
}

const flat = (input: unknown): unknown[] => listOf(input).flat(LIMITS.nesting as 1);
const numberOf = (value: unknown): number => Number(plain(value)) || 0;

function arithmetic(operate: (a: number, b: number) => number): Filter {
  return (_, a, b) => {
    refuseObjects([a, b]);
    return operate(numberOf(a), b === undefined ? Number.NaN : numberOf(b));
  };
}

const sum: Filter = (context, input, property) => {
  const read = propertyReader(context, property);
  const valueIn: Reader = (item) => read(item) ?? (isList(item) ? item.map(valueIn) : null);
  const values = flat(listOf(input).map(valueIn));
  refuseObjects(values);
  return values.reduce((total: number, value) => {
    context.budget.checkTime();
    return plus(total, numberOf(value));
  }, 0);
};

const join: Filter = (_, input, separator) => {
  const texts = flat(input).map(textOf);
  const between = textOf(plain(separator) ?? " ");
  const length = texts.reduce((total, text) => total + text.length + between.length, -between.length);
  if (length > LIMITS.stringLength) throw new PastLimit("stringLength");
  return texts.join(between);
};

const uniq: Filter = (context, input, property) => {
  const [read, identity, seen] = [propertyReader(context, property), identities(context), new Set()];
  return listOf(input).filter((item) => seen.size < seen.add(identity(read(item))).size);
};

const compact: Filter = (context, input, property) => {
  const read = propertyReader(context, property);
  return listOf(input).filter((item) => read(item) !== null);
};

const divide: Filter = (context, a, b, whole) => {
  const quotient = arithmetic(dividedBy)(context, a, b) as number;
  return numberOf(whole) ? Math.floor(quotient) : quotient;
};

/**
 * These replace the filters of liquidjs that calculate in binary, or that read items. Its own look among the
 * arguments for a key that an item lacks, disagree about what a property is, and can't be interrupted.
 */
export const OWN_FILTERS: ReadonlyMap<string, Filter> = new Map<string, Filter>([
  ...testing("where", (items, test) => items.filter(test)),
  ...testing("reject", (items, test) => items.filter((item) => !test(item))),
  ...testing("has", (items, test) => items.some(test)),
  ...testing("find", (items, test) => items.find(test) ?? null),
  ...testing("find_index", (items, test) => {
    const index = items.findIndex(test);
    return index < 0 ? null : index;
  }),
  ["group_by", (context, input, property) => groups(context, input, propertyReader(context, property))],
  [
    "group_by_exp",
    (context, input, name, text) => groups(context, input, expressionReader(context, name, text)),
  ],
  ["map", (context, input, property) => listOf(input).map(propertyReader(context, property))],
  ["sort", sorting((value) => (typeof value === "object" ? flat(value).map(textOf).join() : value))],
  ["sort_natural", sorting((value) => flat(value).map(textOf).join().toLowerCase())],
  ["uniq", uniq],
  ["compact", compact],
  ["sum", sum],
  ["join", join],
  ["plus", arithmetic(plus)],
  ["minus", arithmetic(minus)],
  ["times", arithmetic(times)],
  ["modulo", arithmetic(modulo)],
  ["divided_by", divide],
]);
