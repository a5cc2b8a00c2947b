import { join } from "node:path";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { lines, project } from "../support/project.js";
import { fc } from "../support/seeded.js";
import { bucket, ids } from "../support/targeting.js";

const NOW = "2030-06-01";
const SHARED = {
  "_defaults.production.yaml": "",
  "_defaults.staging.yaml": "",
  "_segments/staff.yaml": "members: { jsonPointer: /staff, equals: true }",
  "base.yaml": "",
  "dead.yaml": "",
  "_rollouts/dead.yaml": "kill: true",
};
const STAFF = "conditions: { segment: staff }";
const BETA = "conditions: { jsonPointer: /beta, equals: true }";

function states(files, ...args) {
  const features = project({ ...SHARED, ...files }).json("list", "--now", NOW, ...args);
  return Object.fromEntries(features.map(({ name, rollout }) => [name, rollout]));
}

/** Runs `list` once for a table whose rows start with the text of a rollout file. */
function testStates(title, cases, ...args) {
  test(`states: ${title}`, () => {
    const files = cases.flatMap(([rollout], index) => [
      [`f${index}.yaml`, ""],
      [`_rollouts/f${index}.yaml`, `unit: /id\n${rollout}`],
    ]);
    const found = states(Object.fromEntries(files), ...args);
    expect(cases.map(([rollout], index) => [rollout, found[`f${index}`]])).toEqual(cases);
  });
}

testStates("rules", [
  ["rules: []", "off"],
  ["rules: [{ percent: 0 }]", "off"],
  ["rules: [{ percent: 100 }]", "on"],
  ["rules: [{ percent: 99.99 }]", "99.99%"],
  ["rules: [{ environments: [production], percent: 25 }]", "25% in production"],
  ["rules: [{ environments: [production, staging] }]", "on in production and staging"],
  [`rules: [{ ${STAFF} }, { percent: 25 }]`, "on if in segment staff; else 25%"],
  [`rules: [{ ${STAFF}, percent: 0 }, { percent: 100 }]`, "off if in segment staff; else on"],
  ["rules: [{ percent: 0 }, { percent: 100 }]", "off"],
  [`rules: [{ ${STAFF}, percent: 5 }, { ${STAFF} }]`, "5% if in segment staff"],
  ["rules: [{ environments: [production], percent: 0 }, { percent: 100 }]", "off in production; else on"],
  [
    "rules: [{ environments: [staging] }, { environments: [production], percent: 5 }]",
    "on in staging; 5% in production",
  ],
  ["rules: [{ requires: [base] }]", "on if base is on"],
  ["rules: [{ requires: [dead] }]", "off"],
  [
    "rules: [{ requires: [base], conditions: { or: [{ segment: staff }, { jsonPointer: /a, gt: 1 }] } }]",
    "on if (in segment staff or /a > 1) and base is on",
  ],
]);

testStates("dates", [
  ["rules: [{ from: 2030-06-01 }]", "on"],
  ["rules: [{ from: 2030-06-01T00:01 }]", "starts on 2030-06-01T00:01Z"],
  [
    "rules: [{ from: 2030-07-01, until: 2030-08-01, percent: 5 }]",
    "starts on 2030-07-01 at 5% and lasts until 2030-08-01",
  ],
  ["rules: [{ until: 2030-07-01 }]", "on until 2030-07-01"],
  ["rules: [{ until: 2030-06-01 }]", "off (ended on 2030-06-01)"],
  ["rules: [{ until: 2030-01-01 }, { percent: 5 }]", "5%"],
  ["rules: [{ percent: { 2030-01-01: 5, 2030-07-01: 50, 2030-08-01: 100 } }]", "5% (50% from 2030-07-01)"],
  ["rules: [{ percent: { 2030-01-01: 100, 2030-07-01: 0 } }]", "on (0% from 2030-07-01)"],
  ["rules: [{ percent: { 2030-01-01: 100, 2030-02-01: 0 } }]", "off"],
  ["rules: [{ percent: { 2030-07-01: 0, 2030-08-01: 100 } }]", "starts on 2030-08-01"],
  ["rules: [{ until: 2030-07-01, percent: { 2030-08-01: 100 } }]", "off"],
  ["rules: [{ until: 2030-07-01, percent: { 2030-01-01: 5, 2030-08-01: 100 } }]", "5% until 2030-07-01"],
  // Before its first step, a ramp still matches and so keeps its requests from the next rule.
  [
    `rules: [{ ${STAFF}, percent: { 2030-07-01: 5 } }, { percent: 100 }]`,
    "off if in segment staff (5% from 2030-07-01); else on",
  ],
  ["rules: [{ from: 2030-07-01, percent: 0 }, { percent: 100 }]", "off from 2030-07-01; else on"],
]);

testStates("kills", [
  ["kill: true\nrules: [{ percent: 100 }]", "killed"],
  ["kill: false\nrules: [{ percent: 100 }]", "on"],
  ["kill: { until: 2030-01-01 }\nrules: [{ percent: 100 }]", "on"],
  ["kill: { from: 2030-07-01 }\nrules: [{ percent: 100 }]", "killed from 2030-07-01; else on"],
  [
    "kill: { until: 2030-07-01 }\nrules: [{ percent: 100 }]",
    "killed until 2030-07-01; else starts on 2030-07-01",
  ],
  ["kill: { environments: [production] }\nrules: [{ percent: 100 }]", "killed in production; on in staging"],
  [`kill: { ${BETA} }`, "killed if /beta is true; else off"],
  [`kill: { ${BETA} }\nrules: [{ percent: 100 }]`, "killed if /beta is true; else on"],
  [`kill: { ${BETA} }\nrules: [{ ${BETA} }]`, "killed if /beta is true; else off"],
]);

testStates(
  "with --environment",
  [
    ["rules: [{ environments: [production] }]", "off"],
    ["rules: [{ environments: [production, staging], percent: 5 }]", "5% in staging"],
    ["kill: { environments: [production] }\nrules: [{ percent: 100 }]", "on"],
    ["kill: { environments: [staging] }\nrules: [{ percent: 100 }]", "killed in staging"],
  ],
  "--environment",
  "staging",
);

testStates(
  "conditions",
  [
    ['{ jsonPointer: /a, equals: "42" }', '/a is "42"'],
    ["{ jsonPointer: /a, equals: [1] }", "/a is [1]"],
    ["{ jsonPointer: /a, in: [1, 2, 3, 4, 5, 6] }", "/a is in [1, 2, 3, 3 more]"],
    ["{ jsonPointer: /a, gte: 1, lt: 5 }", "/a >= 1 and < 5"],
    ["{ jsonPointer: /a, exists: false }", "/a is missing"],
    ["{ jsonPointer: /a, endsWith: [x, y], ignoreCase: true }", '/a ends with any of ["x", "y"] in any case'],
    ["{ jsonPointer: /a, hasAll: [x, y] }", '/a has all of ["x", "y"]'],
    ['{ jsonPointer: /a, version: ">=4.2 <5" }', "/a is a version >=4.2 <5"],
    ["{ not: { segment: staff } }", "not in segment staff"],
    ["{ not: { jsonPointer: /a, lt: 5 } }", "not (/a < 5)"],
    [
      "{ and: [{ segment: staff }, { or: [{ jsonPointer: /a, exists: true }, { jsonPointer: /b, gt: 1, lt: 3 }] }] }",
      "in segment staff and (/a exists or (/b > 1 and < 3))",
    ],
  ].map(([conditions, words]) => [`rules: [{ conditions: ${conditions} }]`, `on if ${words}`]),
);

test("a state names own conditions, experiments and imports", () => {
  const experiment = (feature, rest = "") =>
    `unit: /id\nvariants: [{ name: a }, { name: b, features: [${feature}] }]\n${rest}`;
  const everybody = "rules: [{ percent: 100 }]";
  expect(
    states({
      "_defaults.yaml": "imports: [common]",
      "common.yaml": "",
      "own.yaml": `${BETA}\nimports: [part]`,
      "_rollouts/own.yaml": everybody,
      "part.yaml": "imports: [deep, dead]",
      "deep.yaml": "",
      "idle.yaml": "imports: [base]",
      "tried.yaml": "",
      "_rollouts/tried.yaml": everybody,
      "_experiments/live.yaml": experiment("tried"),
      "later.yaml": "",
      "_experiments/later.yaml": experiment("later", "from: 2031-01-01\nenvironments: [staging]"),
      "_experiments/paused.yaml": experiment("idle", "coverage: 0"),
      "_experiments/over.yaml": experiment("idle", "until: 2030-01-01"),
      "_experiments/stopped.yaml": experiment("idle, dead"),
    }),
  ).toEqual({
    base: "off",
    common: "imported by the defaults",
    dead: "killed",
    deep: "imported by part",
    idle: "off",
    later: "by experiment later in staging from 2031-01-01",
    own: "on; only if /beta is true",
    part: "imported by own",
    tried: "by experiment live; else on",
  });
});

test("the last of many rules are only counted", () => {
  const rules = Array.from({ length: 300 }, (_, n) => ({ conditions: { jsonPointer: "/n", equals: n } }));
  expect(states({ "_rollouts/base.json": { rules } }).base).toMatch(
    /^on if \/n is 0; .* is 7; and 292 more clauses$/,
  );
});

test("the table shows the state and the expiry at --now, and obeys no control character", () => {
  const { run } = project({
    "a.yaml": "metadata: { bestBeforeDate: 2999-01-01 }",
    "_rollouts/a.json": {
      rules: [{ from: "2999-01-01", conditions: { jsonPointer: "/\u001b[2J", exists: true } }],
    },
    "b.yaml": "",
  });
  expect(run("list", "--now", "2999-02-01").stdout).toBe(
    lines(
      "FEATURE  ALIASES  OWNERS  BEST BEFORE           ROLLOUT",
      "a                         2999-01-01 (expired)  on if /\\u001b[2J exists",
      "b                                               off",
    ),
  );
  expect(run("list").stdout).toContain("2999-01-01   starts on 2999-01-01 if");
  expect(run("list", "--now", "soon")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("ISO 8601"),
  });
});

/** Reads a state as a person would, and gives the percent that it promises a request now. */
function promised(words, environment, constraints) {
  const form = /^(?:else )?(killed|off|on|[\d.]+%|starts)(.*?)(?: if (.*?))?(?: \(.*\))?$/;
  for (const clause of words.split("; ")) {
    const [, verdict, where, demands] = form.exec(clause);
    const places = where.match(/production|staging/g);
    const isHere = !places || places.includes(environment) || (verdict === "killed" && !environment);
    const isMet = (demands?.match(/(?<=\/)\w+/g) ?? []).every((name) => constraints[name]);
    if (isHere && isMet && verdict !== "starts" && !where.includes("from"))
      return verdict === "on" ? 100 : Number.parseFloat(verdict) || 0;
  }
  return 0;
}

test("following the words gives what a provider gives, for random rollouts", () => {
  const flag = (name) => ({ jsonPointer: `/${name}`, equals: true });
  const percent = fc.constantFrom(0, 30, 100);
  const criteria = {
    environments: fc.subarray(["production", "staging"], { minLength: 1 }),
    conditions: fc.constantFrom(flag("a"), flag("b"), { and: [flag("a"), flag("b")] }),
  };
  const period = fc.constantFrom(
    {},
    {},
    {},
    ...["2030-01-01", NOW, "2031-01-01"].flatMap((date) => [{ from: date }, { until: date }]),
  );
  const part = (keys) =>
    fc.tuple(fc.record(keys, { requiredKeys: [] }), period).map(([a, b]) => ({ ...a, ...b }));
  const ramp = fc.dictionary(fc.constantFrom("2030-02-01", "2030-09-01"), percent, { minKeys: 1 });
  const rollouts = fc.sample(
    fc.record({
      rules: fc.array(part({ ...criteria, percent: fc.oneof(percent, ramp) }), { maxLength: 5 }),
      kill: fc.oneof(fc.constant(false), fc.array(part(criteria), { minLength: 1, maxLength: 2 })),
    }),
    400,
  );
  const files = rollouts.flatMap((rollout, index) => [
    [`f${index}.yaml`, ""],
    [`_rollouts/f${index}.json`, { unit: "/id", seed: "s", ...rollout }],
  ]);
  const { json, root } = project({ ...SHARED, ...Object.fromEntries(files) });
  const everywhere = json("list", "--now", NOW);
  const [low, high] = [true, false].map((isLow) => ids(50).find((id) => bucket("s", id) < 3000 === isLow));
  const seen = new Set();
  for (const environment of [undefined, "production", "staging"]) {
    const provider = loadProviderSync(join(root, "features"), { environment });
    const listed = environment
      ? [...everywhere, ...json("list", "--now", NOW, "--environment", environment)]
      : everywhere;
    for (const constraints of [{}, { a: true }, { b: true }, { a: true, b: true }]) {
      const [ofLow, ofHigh] = [low, high].map((id) =>
        provider.select([], { constraints: { ...constraints, id }, now: new Date(NOW) }),
      );
      const wrong = listed.filter(({ name, rollout }) => {
        const given = ofHigh.isEnabled(name) ? 100 : ofLow.isEnabled(name) ? 30 : 0;
        seen.add(given);
        return promised(rollout, environment, constraints) !== given;
      });
      expect(
        wrong.map(({ name, rollout }) => [rollout, rollouts[name.slice(1)]]),
        JSON.stringify({ environment, constraints }),
      ).toEqual([]);
    }
  }
  expect(seen).toEqual(new Set([0, 30, 100]));
});
