import { expect, test } from "vitest";
import { lines } from "../../support/project.js";
import { changed } from "./support.js";

const TENTH = { unit: "/id", rules: [{ percent: 10 }] };
const rollout = (more, name = "a", feature = { options: { k: 1 } }) => ({
  features: { [name]: feature },
  rollouts: { [name]: { ...TENTH, ...more } },
});
const segment = (more, name = "s") => ({ segments: { [name]: { unit: "/id", percent: 10, ...more } } });
const weighted = (weights) => ({
  variants: Object.entries(weights).map(([name, weight]) => ({ name, weight })),
});
const experiment = (more, name = "e") => ({
  experiments: { [name]: { unit: "/id", ...weighted({ x: 1, y: 1 }), ...more } },
});
const grouped = (group) => experiment({ group: { name: "g", range: [0, 0.5], ...group } });
const tested = (constraints, tests = { equals: "CA" }) => ({
  ...rollout({ unit: "/id", rules: [{ conditions: { jsonPointer: "/c", ...tests }, percent: 5 }] }),
  constraints,
});

const warningsOf = (before, after) =>
  changed(before, after)
    .diffJson()
    .flatMap(({ warnings = [] }) => warnings.map(({ message, hint }) => `${message} ${hint}`));

test.each([
  ["another seed", rollout(), rollout({ seed: "z" }), 'write seed: "rollout:a".'],
  ["another unit", rollout(), rollout({ unit: "/org" }), "The unit changes from /id to /org"],
  ["a renamed feature", rollout(), rollout({ rules: [{ percent: 20 }] }, "b"), 'If this is "a" renamed'],
  ["a renamed feature with other options", rollout(), rollout({}, "b", { options: { k: 2 } }), '"a" renamed'],
  [
    "a name that became an alias",
    rollout(),
    rollout({ rules: [{ percent: 20 }] }, "b", { metadata: { aliases: ["a"] } }),
    '"a" renamed',
  ],
  ["a name in other letter case", rollout(), rollout({}, "A"), 'to "rollout:A"'],
  ["a segment's seed", segment(), segment({ seed: "z" }), 'write seed: "segment:s".'],
  ["a renamed segment", segment(), segment({ percent: 20 }, "t"), 'If this is "s" renamed'],
  ["an experiment's seed", experiment(), experiment({ seed: "z" }), 'write seed: "e".'],
  ["a renamed experiment", experiment(), experiment({ coverage: 0.5 }, "f"), 'If this is "e" renamed'],
  ["other weights", experiment(), experiment(weighted({ x: 1, y: 3 })), "The weights change"],
  [
    "other weights at a low coverage",
    experiment({ coverage: 0.1 }),
    experiment({ coverage: 0.1, ...weighted({ x: 1, y: 3 }) }),
    "The weights change",
  ],
  [
    "another order of variants",
    experiment(),
    experiment(weighted({ y: 1, x: 1 })),
    "The list of variants changes",
  ],
  [
    "one more variant",
    experiment(),
    experiment(weighted({ x: 1, y: 1, z: 1 })),
    "The list of variants changes",
  ],
  ["a renamed variant", experiment(), experiment(weighted({ x: 1, z: 1 })), "A variant has another name"],
  ["a renamed group", grouped(), grouped({ name: "h" }), 'The group changes from "g" to "h"'],
  ["another hash", grouped(), grouped({ hashVersion: 2 }), "Keep hashVersion: 1"],
  ["a moved range", grouped(), grouped({ range: [0.25, 0.75] }), "let the range cover [0, 0.5]"],
  ["a new declaration", tested(), tested({ "/id": "id", "/c": ["CA"] }), "/c is declared differently"],
])("warns of %s", (_, before, after, words) => {
  expect(warningsOf(before, after)).toEqual([expect.stringContaining(words)]);
});

test.each([
  ["a higher percent", rollout(), rollout({ rules: [{ percent: 20 }] })],
  ["the default seed written out", rollout(), rollout({ seed: "rollout:a" })],
  ["another seed for everybody", rollout(), rollout({ seed: "z", rules: [{}] })],
  [
    "another seed after a ramp's end",
    ...[undefined, "z"].map((seed) =>
      rollout({ seed, rules: [{ percent: { "2026-01-01": 5, "2026-02-01": 100 } }] }),
    ),
  ],
  [
    "an unrelated feature in place of another",
    rollout(),
    rollout({ rules: [{ percent: 20 }] }, "b", { options: { j: 1 } }),
  ],
  ["a higher coverage", experiment({ coverage: 0.1 }), experiment({ coverage: 0.7 })],
  ["the same weights on another scale", experiment(), experiment(weighted({ x: 50, y: 50 }))],
  [
    "other weights for a paused experiment",
    experiment({ coverage: 0 }),
    experiment(weighted({ x: 1, y: 3 })),
  ],
  ["a wider range", grouped(), grouped({ range: [0, 0.75] })],
  ["one more choice", tested({ "/id": "id", "/c": ["CA"] }), tested({ "/id": "text", "/c": ["CA", "US"] })],
])("doesn't warn of %s", (_, before, after) => {
  expect(warningsOf(before, after)).toEqual([]);
});

test("a reshuffle has no share of ids that gain or lose", () => {
  const subject = changed(rollout(), rollout({ seed: "z" }));
  expect(subject.diff().stdout).toContain(
    lines(
      "    10% → 10%: some of the ids gain it, and some lose it. How many depends on the population.",
      '  ! warning: The seed changes from "rollout:a" to "z", so ids are reshuffled.',
      '    To keep the same ids, write seed: "rollout:a".',
      "",
      "1 warning.",
    ),
  );
  expect(subject.diffJson()[0].moves).toMatchObject([{ before: 10, after: 10, gained: null, lost: null }]);
});

test("the seed that the warning suggests keeps the ids", () => {
  const { stdout } = changed(rollout(), rollout({ seed: "rollout:a" }, "b")).diff();
  expect(stdout).toContain('If this is "a" renamed, no id is reshuffled.');
  expect(stdout).not.toContain("warning");
});
