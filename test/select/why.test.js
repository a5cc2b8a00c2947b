import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { load } from "../support/loading.js";
import { flags, keptIn, trial } from "../support/targeting.js";

const v = (tests) => ({ jsonPointer: "/v", ...tests });
const rule = (written, rest) => ({
  rollouts: { a: { unit: "/id", seed: "exp", rules: [written] } },
  ...rest,
});
const when = (tests, rest) => rule({ conditions: v(tests) }, rest);
const given = (value) => ({ constraints: { v: value } });
const user = { constraints: { id: "user-1" } };
const asking = { ...user, experiments: true };
const experiment = (rest) => ({ experiments: { e: trial(["a"], rest) } });

test.each([
  [rule({}), {}, ["Rule 1 matches, and the percent is 100%."]],
  [rule({}), { rollouts: false }, ["Rule 1 is ignored, because the request turns rollouts off."]],
  [
    when({ in: ["CA", "US"] }),
    given("DE"),
    ['Rule 1 doesn\'t match: /v is "DE", so it fails { in: ["CA", "US"] }.'],
  ],
  [
    when({ in: ["CA", "US"] }),
    given("CA"),
    ['Rule 1 matches (/v is "CA", so it passes { in: ["CA", "US"] }), and the percent is 100%.'],
  ],
  [
    when({ equals: 42 }),
    given("42"),
    ['Rule 1 doesn\'t match: /v is "42" (not a number), so it fails { equals: 42 }.'],
  ],
  [when({ equals: 42 }), {}, ["Rule 1 doesn't match: /v is missing, so it fails { equals: 42 }."]],
  [
    when({ in: ["admin"] }),
    given(["admin"]),
    ['Rule 1 doesn\'t match: /v is a list (not text), so it fails { in: ["admin"] }.'],
  ],
  [
    when({ hasAny: ["admin"] }),
    given(new Set(["guest"])),
    ['Rule 1 doesn\'t match: /v is ["guest"], so it fails { hasAny: ["admin"] }.'],
  ],
  [
    when({ version: ">=5" }),
    given("latest"),
    ['Rule 1 doesn\'t match: /v is "latest" (not a version), so it fails { version: ">=5" }.'],
  ],
  [
    when({ gt: 5 }, { constraints: { "/v": "number", "/id": "id" } }),
    given("many"),
    [
      'Rule 1 doesn\'t match: /v is "many", which is not of the type number and counts as missing, so it fails { gt: 5 }.',
    ],
  ],
  [
    rule({ conditions: { not: v({ equals: 1 }) } }),
    given(1),
    ['Rule 1 doesn\'t match: /v is 1, so it passes { equals: 1 }, which "not" rules out.'],
  ],
  [
    rule({ conditions: { or: [v({ equals: 1 }), v({ gt: 5 })] } }),
    given(2),
    ["Rule 1 doesn't match: /v is 2, so it fails { equals: 1 }; /v is 2, so it fails { gt: 5 }."],
  ],
  [
    rule({ conditions: { segment: "s" } }, { segments: { s: { members: v({ equals: 1 }) } } }),
    given(2),
    ['Rule 1 doesn\'t match: the request is not in the segment "s" (/v is 2, so it fails { equals: 1 }).'],
  ],
  [
    rule(
      { conditions: { not: { segment: "s" } } },
      { segments: { s: { percent: 50, unit: "/id", seed: "exp" } } },
    ),
    user,
    [
      'Rule 1 doesn\'t match: the request is in the segment "s" (the id "user-1" is in the bucket 30.04%, which is below 50%), which "not" rules out.',
    ],
  ],
  [
    rule({ percent: 30.04 }),
    user,
    ['Rule 1 matches, but the id "user-1" is in the bucket 30.04%, which is not below 30.04%.'],
  ],
  [
    rule({ percent: 30.05 }),
    user,
    ['Rule 1 matches, and the id "user-1" is in the bucket 30.04%, which is below 30.05%.'],
  ],
  [rule({ percent: 10 }), {}, ["Rule 1 matches, but 10% needs an id, and there is none at /id."]],
  [
    rule({ percent: { "2027-01-17": 50 } }),
    user,
    ["Rule 1 matches, but the percent is 0%. It goes to 50% on 2027-01-17."],
  ],
  [rule({ from: "2027-01-17T09:00Z" }), {}, ["Rule 1 doesn't match: it starts on 2027-01-17T09:00Z."]],
  [rule({ until: "2027-01-01" }), {}, ["Rule 1 doesn't match: it ended on 2027-01-01."]],
  [
    rule({ requires: ["b"] }),
    {},
    ['Rule 1 doesn\'t match: it requires "b", which is not on by request, experiment or rollout.'],
  ],
  [
    rule({}, experiment()),
    keptIn("control"),
    [
      'Rule 1 is ignored, because the request is in the experiment "e".',
      'The experiment keeps the earlier variant "control", which doesn\'t have this feature.',
    ],
  ],
  [
    { rollouts: { a: { kill: true } }, ...experiment() },
    asking,
    ["The kill matches everybody.", 'The experiment assigns no variant: "a" is killed.'],
  ],
  [
    { rollouts: { a: { kill: { conditions: v({ version: "<4.2" }) } } } },
    given("5"),
    ['The kill doesn\'t match: /v is "5", so it fails { version: "<4.2" }.'],
  ],
  [experiment(), user, ["The experiment assigns no variant: the request doesn't ask for experiments."]],
  [experiment(), { experiments: true }, ["The experiment assigns no variant: there is no id at /id."]],
  [
    experiment({ seed: "exp" }),
    asking,
    ['The experiment assigns the variant "control", which doesn\'t have this feature.'],
  ],
  [
    experiment({ seed: "exp", coverage: 0.1 }),
    asking,
    ['The experiment assigns no variant: the id "user-1" is in the bucket 30.04%, which no variant covers.'],
  ],
  [
    experiment({ coverage: 0 }),
    keptIn("control"),
    [
      "The experiment assigns no variant: the request's earlier variant is paused by a weight or coverage of 0.",
    ],
  ],
  [
    experiment({ group: { name: "g", range: [0, 0.001] } }),
    asking,
    ['The experiment assigns no variant: the id "user-1" is in another part of the group "g".'],
  ],
  [
    rule({}, { features: { a: { conditions: v({ exists: true }) } } }),
    {},
    [
      "Rule 1 matches, and the percent is 100%.",
      "Its own conditions fail: /v is missing, so it fails { exists: true }.",
    ],
  ],
])("the sentences for %j and %j", (content, options, sentences) => {
  const { steps } = flags(content)
    .select([], { ...options, now: new Date("2027-01-10") })
    .why("a");
  expect(steps.map(({ detail }) => detail)).toEqual(sentences);
});

test("steps have their kind, name and place, and stop at the rule that decides", () => {
  const provider = load({
    "a.yaml": "metadata: { aliases: [first] }\noptions: { k: 1 }",
    "b.yaml": "options: { k: 2 }\nimports: [a]",
    "_rollouts/a.yaml": "rules:\n  - until: 2000-01-01\n  - percent: 0\n  - {}\nkill:\n  - until: 2000-01-01",
    "_experiments/e.yaml": "unit: /id\nvariants: [{ name: v, features: [a] }]",
  });
  const { steps, ...verdict } = provider.select(["b"]).why("FIRST");
  expect(verdict).toEqual({ feature: "a", enabled: true, reason: "imported" });
  expect(
    steps.map(({ kind, name, file, line, holds }) => [
      kind,
      name,
      file.split("optifold-test-")[1].slice(7),
      line,
      holds,
    ]),
  ).toEqual([
    ["kill", "a", "_rollouts/a.yaml", 6, false],
    ["rule", "a", "_rollouts/a.yaml", 2, false],
    ["rule", "a", "_rollouts/a.yaml", 3, false],
    ["experiment", "e", "_experiments/e.yaml", 1, false],
    ["import", "b", "b.yaml", 2, true],
  ]);
  expect(errorOf(() => provider.select([]).why("frist")).code).toBe("UNKNOWN_FEATURE");
});
