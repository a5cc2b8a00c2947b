import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { fc } from "../support/seeded.js";

const FEATURES = 5;

/** Few keys and few values, so that features often meet, agree, and change the kind of a path. */
function aValue(depth) {
  const leaf = fc.constantFrom(1, 2, "a", null, [], [1], {});
  if (depth === 0) return leaf;
  const record = fc.dictionary(fc.constantFrom("p", "q"), aValue(depth - 1), {
    minKeys: 1,
    noNullPrototype: true,
  });
  return fc.oneof(leaf, { arbitrary: record, weight: 4 });
}

/** A feature imports only earlier ones, so there is no cycle. */
const featureAt = (index, value) =>
  fc.record({
    value: fc.option(value, { nil: undefined }),
    imports: fc.shuffledSubarray([...Array(index).keys()], { maxLength: Math.min(index, 2) }),
  });

const aCase = fc.record({
  defaults: aValue(3),
  features: fc.tuple(...Array.from({ length: FEATURES }, (_, index) => featureAt(index, aValue(3)))),
});

const anEdit = (index) =>
  fc.constantFrom({ $append: [index] }, { $append: [index] }, { $append: ["x"] }, [index], { $delete: true });

const anAppendingCase = fc.record({
  defaults: fc.constantFrom([], ["d"]),
  features: fc.tuple(...Array.from({ length: FEATURES }, (_, index) => featureAt(index, anEdit(index)))),
});

function pairsIn({ sides, except }) {
  const idOf = (pair) => pair.toSorted().join(" ");
  const excepted = new Set(except.map(idOf));
  return sides
    .flatMap(({ features }, index) =>
      sides
        .slice(index + 1)
        .flatMap((other) => features.flatMap((a) => other.features.map((b) => idOf([a, b])))),
    )
    .filter((id) => !excepted.has(id));
}

/** Whether each two features' orders differ, as `conflicts` lists them and as reads find them. */
function judge(arbitrary) {
  // Each case has a key and a folder of its own, so that one process judges them all.
  const cases = fc.sample(arbitrary, 300).map((each, index) => ({ ...each, key: `k${index}` }));
  const files = cases.flatMap(({ key, features }) =>
    features.map(({ value, imports }, index) => [
      `${key}/${index}.json`,
      { imports: imports.map((other) => `${key}/${other}`), options: { [key]: value } },
    ]),
  );
  const defaults = { options: Object.fromEntries(cases.map(({ key, defaults }) => [key, defaults])) };
  const { root, json } = project({ "_defaults.json": defaults, ...Object.fromEntries(files) });
  const provider = loadProviderSync(join(root, "features"));

  const expected = new Set();
  let agreeing = 0;
  for (const { key } of cases) {
    for (let later = 1; later < FEATURES; later++) {
      for (let earlier = 0; earlier < later; earlier++) {
        const pair = [`${key}/${earlier}`, `${key}/${later}`];
        if (provider.select([pair[1]]).isEnabled(pair[0])) continue;
        const orders = [pair, pair.toReversed()].map((names) => provider.getOptions(key, names));
        if (isDeepStrictEqual(...orders)) agreeing++;
        else expected.add(pair.join(" "));
      }
    }
  }
  const listed = [...new Set(json("conflicts").flatMap(pairsIn))].sort();
  return { listed, expected: [...expected].sort(), agreeing };
}

test.each([
  ["set values", aCase],
  ["append to a list, themselves or through shared imports,", anAppendingCase],
])("features that %s conflict exactly when their two orders differ", (_, arbitrary) => {
  const { listed, expected, agreeing } = judge(arbitrary);
  expect(listed).toEqual(expected);
  expect(Math.min(expected.length, agreeing)).toBeGreaterThan(200);
});
