import { createProvider, loadProviderSync } from "optifold";
import { OptionsProvider } from "optifold/optify";
import { describe, expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";
import { load, refusal, warningsOf } from "../support/loading.js";

const BASE = {
  "_defaults.production.yaml": "",
  "fast.yaml": "metadata: { aliases: [F] }\noptions: { k: 1 }",
  "slow.yaml": "options: { k: 2 }",
};
const ROLLOUT = "_rollouts/fast.yaml";
const SEGMENT = "_segments/staff.yaml";
const CONSTRAINTS = "_constraints.yaml";
const DECLARED = {
  [CONSTRAINTS]: "/id: id\n/roles: list\n/seats: number\n/beta: boolean\n/since: date\n/plan: [free, team]",
};

/** The one problem is at this line of this file, and says these things. */
function expectMistake(file, text, line, message, hint, others) {
  const root = directory({ ...BASE, ...others, [file]: text });
  expect(errorOf(() => loadProviderSync(root)).problems).toEqual([
    expect.objectContaining({
      file: `${root}/${file}`,
      line,
      message: expect.stringContaining(message),
      hint: expect.stringContaining(hint),
    }),
  ]);
}

test.each([
  ["percent: 150", "must be <= 100", "from 0 to 100"],
  ["percent: -1", "must be >= 0", "from 0 to 100"],
  ['percent: "10%"', "not a string", "without quotes or a % sign"],
  ["percent: 0.125", "steps of 0.01", "0.13"],
  ["percent: {}", "percent", "a ramp such as"],
  ["percent: { 2027-01-10: 5% }", "not a string", "% sign"],
  ["percent: { monday: 5 }", "not an ISO 8601 date", "2027-01-10"],
  ['percent: { 2027-01-10: 5, "2027-01-10T00:00Z": 6 }', "same instant", "Keep one"],
  ["percentage: 5", "not a known key", '"percent"'],
  ["segment: staff", "not a known key", 'under "conditions"'],
  ["unit: /id", "not a known key", "top of the file"],
  ["staff", "must be of type object", "For example"],
  ["environments: production", "must be of type array", '["production"]'],
  ["environments: []", "environments", '["production"]'],
  ["environments: [prodution]", "has no defaults file", '"production"'],
  ["environments: [qa]", "has no defaults file", "_defaults.qa.yaml"],
  ["from: 2027-02-30", "not an ISO 8601 date", "2027-01-10"],
  ["{ from: 2027-01-10, until: 2027-01-10 }", "never matches", 'later than "from"'],
  ["requires: [slwo]", "slwo", '"slow"'],
  ["requires: [F]", "cycle: fast -> fast", "Remove one"],
  ["conditions:", "not null", "For example"],
  ["conditions: {}", "A condition needs", "For example"],
  ["conditions: { segment: staff }", "no segment named", "_segments/staff.yaml"],
  ["conditions: { segment: staff, equals: 1 }", "only key", '"and"'],
  ["conditions: { jsonPointer: id, equals: 1 }", "not a JSON Pointer", "slash"],
  ["conditions: { jsonPointer: /v, version: ^4.2 }", "isn't valid", "give both ends"],
  ["conditions: { jsonPointer: /v, version: ~4.2 }", "isn't valid", "give both ends"],
  ["conditions: { jsonPointer: /v, version: 4.x }", "isn't valid", "give both ends"],
  ["conditions: { jsonPointer: /v, version: 4.10 }", "not a number", '">=4.2 <5"'],
  ["conditions: { jsonPointer: /v, semver: new }", "isn't valid", "For example"],
  ["conditions: { jsonPointer: /v, startsWith: [4] }", "not a number", '"42"'],
  ["conditions: { jsonPointer: /v, hasAny: [[a]] }", "not an array", "For example"],
  ["conditions: { jsonPointer: /v, matches: a, ignoreCase: true }", "no effect", "(?i)"],
])("the rule %j stops the load", (rule, message, hint) => {
  expectMistake(ROLLOUT, `unit: /id\nrules:\n  - ${rule}`, 3, message, hint);
});

test.each([
  ["/plna, equals: free", "not declared", '"/plan"'],
  ["/country, equals: CA", "not declared", "/country: text"],
  ["/roles, in: [admin]", "declared as list", '"hasAny"'],
  ["/plan, hasAny: [free]", "declared as text", '"in"'],
  ["/id, gt: 5", "declared as id", "The tests for it are"],
  ["/plan, in: [free, taem]", "not one of the choices", '"team"'],
  ['/seats, gt: "5"', "declared as number", "without quotes"],
  ["/beta, equals: yes", "declared as boolean", "true or false"],
  ["/since, lt: 5", "declared as date", "ISO date"],
  ["/id, equals: null", "declared as id", "exists: false"],
])("with declarations, a test of %s stops the load wherever it is", (test, message, hint) => {
  const condition = `{ jsonPointer: ${test} }`;
  expectMistake(ROLLOUT, `kill:\n  conditions: ${condition}`, 2, message, hint, DECLARED);
  expectMistake(SEGMENT, `members: ${condition}`, 1, message, hint, DECLARED);
  expectMistake("slow.yaml", `options: { k: 2 }\nconditions: ${condition}`, 2, message, hint, DECLARED);
});

test.each([
  [ROLLOUT, "rule:\n  - percent: 5", 1, "is unknown", '"rules"'],
  [ROLLOUT, "kill: false\nrule: []", 2, "not a known key", '"rules"'],
  [ROLLOUT, "enabled: false", 1, "is unknown", '"rules" or "kill"'],
  [ROLLOUT, "rules: []\npercent: 5", 2, "not a known key", "The keys here are"],
  [ROLLOUT, "rules: { percent: 5 }", 1, "must be of type array", "dash"],
  [ROLLOUT, "rules:\n  - percent: 5", 2, "needs a unit", "unit: /user/id"],
  [ROLLOUT, "rules: []\nunit: id", 2, "not a JSON Pointer", "slash"],
  [ROLLOUT, "rules: []\nunit: /roles", 2, "can't be an id", "declared as id", DECLARED],
  [ROLLOUT, "rules: []\nunit: /di", 2, "not declared", "/", DECLARED],
  [ROLLOUT, "kill: yes", 1, "not a string", "Write true, false"],
  [ROLLOUT, "kill:\n  percent: 5", 2, "not a known key", "segment with a percent"],
  [ROLLOUT, "kill:\n  environments: [qa]", 2, "no defaults file", "_defaults.qa.yaml"],
  [ROLLOUT, "kill: true", 1, "can't be killed", "Take it out", { "_defaults.yaml": "imports: [fast]" }],
  [ROLLOUT, "kill: true", 1, "already taken", "Merge", { "_rollouts/fast.json": { kill: false } }],
  ["_rollouts/fats.yaml", "kill: true", 1, "not the name of a feature", '"fast"'],
  ["_rollouts/F.yaml", "kill: true", 1, "not the name of a feature", "_rollouts/fast.yaml"],
  [SEGMENT, "members: [a, b]", 1, "not an array", "in: [a, b]"],
  [SEGMENT, "member: {}", 1, "is unknown", '"members"'],
  [SEGMENT, "percent: 150", 1, "must be <= 100", "from 0 to 100"],
  [SEGMENT, "percent: 5", 1, "needs a unit", "unit: /user/id"],
  [SEGMENT, "members: { not: { segment: staff } }", 1, "cycle: staff -> staff", "Take one"],
  [SEGMENT, "members: { segment: btea }", 1, "no segment", '"beta"', { "_segments/beta.yaml": "percent: 0" }],
  [CONSTRAINTS, "/id: string", 1, "is unknown", '"text"'],
  [CONSTRAINTS, "/user: { id: id }", 1, "is unknown", "whole pointer"],
  [CONSTRAINTS, "/id: id\nplan: text", 2, "not a JSON Pointer", "slash"],
  [CONSTRAINTS, "plan: text", 1, "is unknown", "/user/id: id"],
  [CONSTRAINTS, "/tier: [1, 2]", 1, "list of text", '["1", "2"]'],
  [CONSTRAINTS, "/plan: [a, A]", 1, "repeat one", "once"],
])("%s with %j stops the load", (...row) => expectMistake(...row));

test("a group has one hashVersion", () => {
  const part = (range, hashVersion) => ({
    unit: "/id",
    group: { name: "g", range, hashVersion },
    variants: [{ name: "v" }],
  });
  expect(
    refusal({ ...BASE, "_experiments/x.json": part([0, 0.5]), "_experiments/y.json": part([0.5, 1], 2) }),
  ).toEqual([expect.stringMatching(/^_experiments\/y.json:\d+.*hashVersion differs.*Use one/)]);
});

test("the declarations of several directories join, and may not disagree", () => {
  const first = directory({ ...BASE, [CONSTRAINTS]: "/id: id\n/plan: [a, b]" });
  const second = (text) =>
    directory({
      "other.yaml": "",
      [CONSTRAINTS]: text,
      [ROLLOUT]: 'rules: [{ conditions: { jsonPointer: /id, equals: "7" } }]',
    });
  const provider = loadProviderSync([first, second("/plan: [b, a]\n/seats: number")]);
  expect(provider.getOptions("k", [], { constraints: { id: 7 } })).toBe(1);
  expect(errorOf(() => loadProviderSync([first, second("/plan: text")])).message).toContain(
    "/plan is declared otherwise",
  );
});

describe("files that were features stay features", () => {
  test.each([
    ["_rollouts/fast", "options: { k: 3 }", 0],
    ["_rollouts/fast", "options: { k: 3 }\nkill: true", 1],
    ["_rollouts/fast", "imports: [slow]\nrules: [{}]", 1],
    ["_rollouts/fast", "metadata: { owners: x }", 1],
    ["_segments/staff", "options: { k: 3 }\nmembers: [a]", 1],
    ["_segments/staff", "", 1],
    ["_constraints", "options: { k: 3 }\n/id: id", 1],
    ["team/_rollouts/fast", "options: { k: 3 }", 0],
  ])("%s with %j", (name, text, warnings) => {
    const provider = load({ ...BASE, [`${name}.yaml`]: text });
    expect(provider.select([]).features).toEqual([]);
    expect(provider.select([name, "fast"]).features).toEqual([name, "fast"]);
    expect(provider.warnings).toHaveLength(warnings);
  });

  test.each(["rollout: 10", "enabled: false"])(
    "%j in a feature is a warning that points to _rollouts",
    (line) => {
      expect(warningsOf({ "a.yaml": `options: { k: 1 }\n${line}` })).toEqual([
        expect.stringMatching(/^a.yaml:2:.*_rollouts\/a.yaml/),
      ]);
    },
  );
});

test.each([
  [ROLLOUT, "kill: true"],
  [SEGMENT, "percent: 0"],
  [CONSTRAINTS, "/id: id"],
  ["a.yaml", "options: { k: 1 }\nconditions: { jsonPointer: /v, startsWith: a }"],
])("optifold/optify refuses %s with %j", (file, text) => {
  const root = directory({ "fast.yaml": "options: { k: 1 }", [file]: text });
  expect(() => OptionsProvider.build(root)).toThrow('Load these files with "optifold" itself.');
});

test.each([
  [{ rollouts: { a: { rules: [{ percent: 150 }] } } }, "from 0 to 100"],
  [{ rollouts: { b: { kill: true } } }, "not the name of a feature"],
  [{ rollouts: { a: { rule: [] } } }, "rules"],
  [{ rollouts: { a: { kill: true, options: { k: 2 } } } }, "options"],
  [{ rollouts: { a: {} } }, "rules"],
  [{ segments: { s: { members: ["u"] } } }, "in: [a, b]"],
  [{ constraints: { id: "id" } }, "/user/id"],
])("in memory, %j is refused", (content, words) => {
  expect(
    errorOf(() => createProvider({ features: { a: { options: { k: 1 } } }, ...content })).message,
  ).toContain(words);
});
