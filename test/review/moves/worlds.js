import { fc } from "../../support/seeded.js";

// Pairs of revisions. Every percent, weight and range is in eighths, so that a few ids can stand for all buckets.

/** A feature imports only those after it, and requires only those before it. Some requests name the first. */
export const NAMES = ["named", "a", "b", "c"];
export const LATER = "2027-02-01";

const among = (...values) => fc.constantFrom(...values);
const some = (values) => fc.shuffledSubarray(values, { maxLength: Math.min(1, values.length) });
const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, arbitrary);
const often = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 4 });
const each = (names, make) => fc.record(Object.fromEntries(names.map((name, at) => [name, make(name, at)])));

/** What a key holds before and after: usually the same. */
class Edit {
  constructor(sides) {
    this.sides = sides;
  }
}

const edited = (arbitrary, rate = 4) =>
  fc
    .tuple(arbitrary, arbitrary, fc.nat(rate))
    .map(([old, other, roll]) => new Edit([old, roll === 1 ? other : old]));

function sideOf(value, index) {
  if (value instanceof Edit) return sideOf(value.sides[index], index);
  if (Array.isArray(value))
    return value.map((item) => sideOf(item, index)).filter((item) => item !== undefined);
  if (typeof value !== "object") return value;
  const entries = Object.entries(value).map(([key, child]) => [key, sideOf(child, index)]);
  return Object.fromEntries(entries.filter(([, child]) => child !== undefined));
}

function condition(...segments) {
  const test = (jsonPointer, name, ...operands) =>
    fc.record({ jsonPointer: among(jsonPointer), [name]: edited(among(...operands)) });
  const leaf = fc.oneof(
    test("/country", "in", ["CA"], ["CA", "US"], ["US", "DE"]),
    test("/country", "equals", "CA", "DE"),
    test("/id", "in", ["user-1", "user-2", "user-4"], ["user-2", "user-3", "user-5"]),
    test("/org", "equals", 2, 3),
    test("/roles", "hasAny", ["admin"], ["admin", "beta"]),
    test("/seats", "gt", 5, 10),
    fc.record({ jsonPointer: among("/seats"), gte: edited(among(1, 5)), lt: edited(among(10, 11)) }),
    test("/app", "version", "<4.2", "<=4.2", ">4.2 <5 || <4"),
    ...segments.map((segment) => among({ segment })),
    ...segments.map((segment) => among({ segment })),
  );
  const pair = fc.tuple(edited(leaf, 8), edited(often(leaf), 8));
  return fc.oneof(leaf, leaf, fc.record({ not: leaf }), fc.record({ and: pair }), fc.record({ or: pair }));
}

const conditions = condition("s", "t");
const criteria = fc.record({
  environments: edited(rarely(among(["production"], ["staging"])), 8),
  from: edited(rarely(among(LATER)), 8),
  conditions: edited(often(conditions), 8),
});
const withCriteria = (keys) =>
  fc.tuple(criteria, fc.record(keys)).map(([one, other]) => ({ ...one, ...other }));
const split = {
  unit: edited(among("/id", "/id", "/id", "/org"), 10),
  seed: edited(among(undefined, "common", "common", "common", "group:g"), 8),
};
const percent = among(undefined, 0, 12.5, 25, 50, 75, { "2026-01-01": 25, [LATER]: 100 }, { [LATER]: 50 });
const variant = (name, weight) =>
  fc.record({ name: among(name), weight: among(weight), features: edited(some(NAMES.slice(1)), 8) });
const variants = among([1, 1], [1, 3], [2, 1, 1], [1], [0, 1]).chain((weights) =>
  fc.tuple(...weights.map((weight, at) => variant(`v${at}`, weight))),
);
const group = fc.record({
  name: edited(among("g", "h")),
  range: edited(among([0, 0.5], [0.25, 1], [0, 1]), 2),
  hashVersion: edited(among(1, 2)),
});

export const revisions = fc
  .record({
    features: each(NAMES, (_, at) =>
      fc.record({
        imports: edited(rarely(some(at === 0 ? [] : NAMES.slice(Math.max(2, at + 1)))), 8),
        conditions: at < 2 ? edited(rarely(conditions), 8) : among(undefined),
      }),
    ),
    segments: each(["s", "t"], (_, at) =>
      fc.record({
        ...split,
        members: edited(often(at ? condition("s") : condition()), 8),
        percent: edited(among(100, 25, 50)),
      }),
    ),
    rollouts: each(NAMES, (_, at) => {
      const rule = withCriteria({
        percent: edited(percent, 2),
        requires: edited(rarely(some(NAMES.slice(0, at))), 8),
      });
      const kill = fc.oneof(fc.boolean(), withCriteria({ conditions }), withCriteria({ conditions }));
      const rules = fc.tuple(edited(rule, 10), edited(often(rule), 10));
      return edited(often(fc.record({ ...split, rules, kill: edited(rarely(kill), 6) })), 10);
    }),
    experiments: each(["e", "f"], (_, at) => {
      const keys = { ...split, coverage: edited(among(1, 1, 0.5, 0), 3), variants: edited(variants) };
      return edited(
        at ? rarely(withCriteria(keys)) : often(withCriteria({ ...keys, group: edited(often(group), 8) })),
        10,
      );
    }),
  })
  .map((world) => [sideOf(world, 0), sideOf(world, 1)]);

const attributes = fc.record({
  country: among("CA", "US", "DE", undefined),
  roles: among([], ["admin"], ["beta"], ["admin", "beta"]),
  seats: among(undefined, 1, 5, 7, 10, 12),
  app: among(undefined, "3", "4.1", "4.2", "4.2.1", "5"),
});

export const REQUESTS = fc.sample(attributes, 1200).map((others, n) => ({
  ...others,
  // The ids that conditions list come many times, so that they meet every other condition.
  id: n % 13 === 0 ? undefined : `user-${n < 100 ? n % 6 : n}`,
  org: n % 11 === 0 ? undefined : (n < 100 ? n % 5 : n) + 1,
}));
