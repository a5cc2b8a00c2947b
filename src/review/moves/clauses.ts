import { isList, type Json, type JsonObject } from "../../model/json.js";
import { BUCKETS, type Range } from "../../targeting/bucketing.js";
import type { ConstraintType } from "../../targeting/constraint-types.js";
import { cut } from "./bucket-ranges.js";
import { canAllHold, lineOf, type TestResult } from "./ordered-tests.js";
import { type BucketTrait, type Clause, shuffleKey, singleTestOf } from "./traits.js";

/** Clauses about one value. They may contradict each other, or say together what a shorter clause would. */
export interface Family {
  readonly key: string;
  /** As few clauses as say the same, or `undefined` if no request can meet them all. */
  shortened(clauses: readonly Clause[]): readonly Clause[] | undefined;
}

/** Clauses that each hold if any item of their list does. */
interface Lists {
  itemsOf(clause: Clause): readonly Json[];
  withItems(clause: Clause, items: readonly Json[]): Clause;
  /** An item as it is compared. */
  read(item: Json): unknown;
  /** Whether a request matches at most one item. */
  readonly isExclusive: boolean;
}

const LIST_TESTS: readonly string[] = ["equals", "in", "hasAny", "startsWith", "endsWith", "contains"];

function listFamily(key: string, { itemsOf, withItems, read, isExclusive }: Lists): Family {
  const shortened = (clauses: readonly Clause[]): readonly Clause[] | undefined => {
    const [met, failed] = [true, false].map((wanted) => clauses.filter(({ holds }) => holds === wanted)) as [
      Clause[],
      Clause[],
    ];
    const excluded = new Map(failed.flatMap(itemsOf).map((item) => [read(item), item]));
    const demanded = isExclusive ? met.slice(1).map((clause) => new Set(itemsOf(clause).map(read))) : [];
    const isLeft = (value: unknown): boolean =>
      !excluded.has(value) && demanded.every((set) => set.has(value));
    const kept = (isExclusive ? met.slice(0, 1) : met).map((clause) => ({
      clause,
      items: itemsOf(clause).filter((item) => isLeft(read(item))),
    }));
    if (kept.some(({ items }) => items.length === 0)) return undefined;
    const exclusion = isExclusive && met.length > 0 ? undefined : failed[0];
    return [
      ...kept.map(({ clause, items }) => withItems(clause, items)),
      ...(exclusion ? [withItems(exclusion, [...excluded.values()])] : []),
    ];
  };
  return { key, shortened };
}

function inBuckets(clauses: readonly Clause[]): Clause[] | undefined {
  let buckets: Range[] = [[0, BUCKETS]];
  for (const clause of clauses as readonly (Clause & BucketTrait)[])
    buckets = cut(buckets, clause.buckets[0] as Range, clause.holds);
  return buckets.length > 0 ? [{ ...(clauses[0] as BucketTrait), buckets, holds: true }] : undefined;
}

function onLine(clauses: readonly Clause[]): readonly Clause[] | undefined {
  const canHold = (some: readonly Clause[]): boolean =>
    canAllHold(some.map((clause) => ({ ...singleTestOf(clause), holds: clause.holds }) as TestResult));
  if (!canHold(clauses)) return undefined;
  let kept = clauses;
  for (const clause of clauses) {
    const others = kept.filter((each) => each !== clause);
    if (!canHold([...others, { ...clause, holds: !clause.holds }])) kept = others;
  }
  return kept;
}

function itemsOfTest(clause: Clause): readonly Json[] {
  const { test, operand = null } = singleTestOf(clause) ?? {};
  return isList(operand) && test !== "equals" ? operand : [operand];
}

export function familyOf(
  clause: Clause,
  typeOf: (pointer: string) => ConstraintType | undefined,
): Family | undefined {
  if ("buckets" in clause) return { key: shuffleKey(clause), shortened: inBuckets };
  if ("experiment" in clause) {
    return listFamily(JSON.stringify([clause.experiment, clause.revision]), {
      itemsOf: (each) => (each as typeof clause).variants,
      withItems: (each, variants) => ({ ...each, variants }) as Clause,
      read: (name) => name,
      isExclusive: true,
    });
  }
  const single = singleTestOf(clause);
  if (!single) return undefined;
  const { pointer, test, ignoresCase } = single;
  const line = lineOf(single);
  if (line) return { key: `${line} ${pointer}`, shortened: onLine };
  if (
    !LIST_TESTS.includes(test) ||
    itemsOfTest(clause).some((item) => typeof item === "object" && item !== null)
  )
    return undefined;
  const isEquality = test === "equals" || test === "in";
  const type = isEquality ? typeOf(pointer) : undefined;
  return listFamily(`${isEquality ? "in" : test} ${ignoresCase} ${pointer}`, {
    itemsOf: itemsOfTest,
    withItems({ holds }, items) {
      const flag: JsonObject = ignoresCase ? { ignoreCase: true } : {};
      const name = isEquality ? (items.length === 1 ? "equals" : "in") : test;
      const operand = items.length === 1 ? (items[0] as Json) : items;
      return { conditions: { jsonPointer: pointer, [name]: operand, ...flag }, holds };
    },
    read: (item) => type?.read(item) ?? item,
    isExclusive: isEquality && !ignoresCase,
  });
}
