import { GrowthBookClient } from "@growthbook/growthbook";
import { createProvider } from "optifold";
import { describe, expect, test } from "vitest";

const SPELLINGS = [
  (n) => `user-${n}`,
  (n) => n,
  (n) => `${n}`,
  (n) => -n / 8,
  (n) => n * 1e21,
  (n) => `usér-用户-${n}`,
  (n) => `😀${n}e\u0301`,
  (n) => `${n.toString(16).padStart(8, "0")}-9f1c-4c2e-8d3b-5a6f7e8d9c0b`,
];
const IDS = Array.from({ length: 20_000 }, (_, n) => SPELLINGS[n % SPELLINGS.length](n + 1));

function experiment(weights, rest) {
  return { unit: "/id", variants: weights.map((weight, at) => ({ name: `v${at}`, weight })), ...rest };
}

/** The assignments of each id. */
function assignments(experiments, ids = IDS) {
  const provider = createProvider({ defaults: {}, experiments });
  return ids.map((id) => provider.select([], { constraints: { id }, experiments: true }).assignments);
}

function ours(file, ids) {
  return assignments({ exp: file }, ids).map(([assignment]) => assignment?.variant);
}

function growthBooks(weights, rest, ids = IDS) {
  const client = new GrowthBookClient();
  const theirs = {
    key: "exp",
    hashVersion: 2,
    variations: weights.map((_, at) => `v${at}`),
    weights,
    ...rest,
  };
  return ids.map((id) => {
    const { inExperiment, value } = client.runInlineExperiment(theirs, { attributes: { id } });
    return inExperiment ? value : undefined;
  });
}

describe("assignments equal GrowthBook's on 20,000 ids", () => {
  const group = { name: "chéckout", range: [0.25, 0.7] };
  const namespace = [group.name, ...group.range];

  test.each([
    ["no weights", experiment([undefined, undefined, undefined]), [1 / 3, 1 / 3, 1 / 3], {}],
    ["whole weights", experiment([1, 3, 0, 6]), [0.1, 0.3, 0, 0.6], {}],
    ["fractions whose sum is a rounding short of 1", experiment([0.7, 0.2, 0.1]), [0.7, 0.2, 0.1], {}],
    ["coverage", experiment([50, 50], { coverage: 0.37 }), [0.5, 0.5], { coverage: 0.37 }],
    ["a seed", experiment([1, 1], { seed: "ünï-2" }), [0.5, 0.5], { seed: "ünï-2" }],
    ["a group", experiment([2, 8], { group, coverage: 0.8 }), [0.2, 0.8], { namespace, coverage: 0.8 }],
  ])("with %s", (_, file, weights, rest) => {
    const [actual, expected] = [ours(file), growthBooks(weights, rest)];
    expect(IDS.filter((_, at) => actual[at] !== expected[at])).toEqual([]);
    expect(new Set(actual.filter(Boolean)).size).toBe(weights.filter(Boolean).length);
  });

  test("with one variant, as a percentage rollout", () => {
    const rules = [{ force: true, coverage: 0.25, seed: "exp", hashVersion: 2 }];
    const client = new GrowthBookClient().initSync({ payload: { features: { exp: { rules } } } });
    const actual = ours(experiment([1], { coverage: 0.25 }));
    expect(actual.filter(Boolean).length / IDS.length).toBeCloseTo(0.25, 1);
    const differing = IDS.filter(
      (id, at) => client.isOn("exp", { attributes: { id } }) !== Boolean(actual[at]),
    );
    expect(differing).toEqual([]);
  });
});

test("neither gives a variant to what is no id", () => {
  const ids = [undefined, null, "", 0, Number.NaN, Number.POSITIVE_INFINITY, true, ["a"], { a: 1 }];
  const nothing = ids.map(() => undefined);
  expect(ours(experiment([1, 1]), ids)).toEqual(nothing);
  expect(growthBooks([0.5, 0.5], {}, ids)).toEqual(nothing);
});

test("a bigint, which GrowthBook takes for no id, is bucketed as its digits", () => {
  const ids = Array.from({ length: 50 }, (_, n) => 2n ** 63n + BigInt(n));
  expect(ours(experiment([1, 1]), ids)).toEqual(growthBooks([0.5, 0.5], {}, ids.map(String)));
  expect(growthBooks([0.5, 0.5], {}, ids).filter(Boolean)).toEqual([]);
});

test("raising coverage moves nobody", () => {
  let before = [];
  for (const coverage of [0, 0.01, 0.2, 0.75, 1]) {
    const after = ours(experiment([1, 2, 4], { coverage }));
    expect(IDS.filter((_, at) => before[at] && before[at] !== after[at])).toEqual([]);
    expect(after.filter(Boolean).length / IDS.length).toBeCloseTo(coverage, 1);
    before = after;
  }
  expect(before).not.toContain(undefined);
});

test("every id is in exactly one experiment of a group that is shared out in full", () => {
  const member = (...range) => experiment([1, 1], { group: { name: "checkout", range } });
  const all = assignments({ a: member(0, 0.3), b: member(0.3, 0.5), c: member(0.5, 1) });
  expect(all.filter(({ length }) => length !== 1)).toEqual([]);
  expect(all.filter(([{ experiment }]) => experiment === "b").length / IDS.length).toBeCloseTo(0.2, 1);
});
