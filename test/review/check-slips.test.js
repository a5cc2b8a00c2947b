import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { directory } from "../support/files.js";
import { cli } from "../support/processes.js";
import { project } from "../support/project.js";

const filesOf = (problems) => problems.map(({ file }) => file.slice("features/".length));
const numbered = (prefix, tests) =>
  Object.fromEntries(
    tests.map((each, index) => [`${prefix}${index + 10}.yaml`, `conditions: { jsonPointer: ${each} }`]),
  );

test("warns of operands that aren't read as they were meant, and of no others", () => {
  const slips = {
    ...numbered("slip", [
      "/email, matches: '/^kim@/i'",
      "/email, matches: '/kim/i'",
      "/host, matches: '/example\\.com/'",
      "/path, matches: '/^admin/'",
      "/email, in: [a, '/^kim@/']",
      '/region, equals: "${env:REGION}"',
      '/region, hasAny: [a, "${REGION}"]',
      '/region, endsWith: ".${region}"',
      "/v, equals: 4.10",
      "/v, in: [4.9, 5.0]",
      "/v, hasAll: [12e3]",
      "/v, equals: { a: 0x1F }",
      "/appVersion, gte: 4.10",
    ]),
    "slip30.json": '{ "conditions": { "jsonPointer": "/v", "equals": /* 1 */ 4.10 } }',
    "slip31.toml": '[conditions]\njsonPointer = "/v"\nequals = 4.10 # new',
    "slip32.yaml": "_v: &v 4.10\nconditions:\n  jsonPointer: /v\n  equals: *v",
  };
  const meant = numbered("meant", [
    "/p, matches: /api/",
    "/p, matches: /en/us",
    "/path, matches: '/v[0-9]+/'",
    "/email, matches: '(?i)^kim@'",
    "/price, equals: $5",
    "/v, in: [4.1, '4.10', 10, 100]",
    "/price, lt: 9.90",
  ]);
  const { errors, warnings } = project({ ...slips, ...meant }).json("check");
  expect(errors).toEqual([]);
  expect(filesOf(warnings)).toEqual(Object.keys(slips));
  expect(warnings[0].hint).toContain("matches: '(?i)^kim@'");
  expect(warnings[8]).toMatchObject({ message: "4.10 is read as the number 4.1.", line: 1, column: 32 });
});

test("finds them in rules, segments and experiments, but only notes them in kills", () => {
  const slip = "{ jsonPointer: /v, equals: 4.10 }";
  const { errors, warnings, notes } = project({
    "_constraints.yaml": "/v: text\n/id: id\n/price: number",
    "_experiments/e.yaml": `unit: /id\nconditions: ${slip}\nvariants: [{ name: a }, { name: b }]`,
    "_rollouts/a.yaml": `rules: [{ conditions: { or: [{ not: ${slip} }, { segment: s }] } }]`,
    "_rollouts/b.yaml": `kill: { conditions: { or: [${slip}, { segment: stop }] } }`,
    "_segments/s.yaml": `members: ${slip}`,
    "_segments/stop.yaml": `members: ${slip}`,
    "a.yaml": "conditions: { jsonPointer: /price, equals: 9.90 }",
    "b.yaml": "{}",
  }).json("check");
  expect(errors).toEqual([]);
  expect(filesOf(warnings)).toEqual(["_experiments/e.yaml", "_rollouts/a.yaml", "_segments/s.yaml"]);
  expect(filesOf(notes)).toEqual(["_rollouts/b.yaml", "_segments/stop.yaml"]);
});

test("notes a variant's feature whose conditions don't follow from its experiment's", () => {
  const mobile = { jsonPointer: "/client", in: ["ios", "android"] };
  const paid = { jsonPointer: "/paid", equals: true };
  const conditions = {
    none: undefined,
    partly: mobile,
    wider: { and: [paid, { ...mobile, in: ["ios", "web"] }] },
    narrower: { and: [paid, { jsonPointer: "/client", equals: "ios" }] },
    segment: { and: [{ segment: "mobile" }, paid] },
  };
  const variants = [{ name: "off" }, { name: "on", features: ["a"] }];
  const experiments = Object.entries(conditions).map(([name, conditions]) => [
    `_experiments/${name}.json`,
    { unit: "/id", conditions, variants },
  ]);
  const { notes } = project({
    "a.json": { conditions: { and: [mobile, paid] } },
    "_segments/mobile.json": { members: mobile },
    ...Object.fromEntries(experiments),
  }).json("check");
  expect(filesOf(notes)).toEqual(["none", "partly", "wider"].map((name) => `_experiments/${name}.json`));
  expect(notes[0].message).toContain('can be assigned to "on" and not get it');
});

test("notes a template that stays an object", () => {
  const template = "Hi <<name>>";
  const options = {
    bare: { template },
    extra: { template, values: {}, title: "Greeting" },
    listed: [{ template: "Hi {{name}}" }],
    misspelt: { template, value: { name: "you" } },
    completed: { template },
    foreign: { template, engine: "other" },
    slotless: { template: "welcome.html" },
  };
  const { notes } = project({
    "_defaults.json": { options },
    "a.json": { options: { completed: { template, values: { name: "you" } } } },
  }).json("check");
  expect(notes.map(({ path }) => path[1])).toEqual(["bare", "extra", "listed", "misspelt"]);
  expect(notes[0].message).toBe(
    'bare has a template with a slot, but stays an object because it has no "values" mapping.',
  );
});

test("--format github gives paths from the workspace, also through a link to it", () => {
  const { root } = project({}, { "apps/shop/features/a.yaml": "option: {}" });
  const link = join(directory(), "link");
  symlinkSync(root, link);
  for (const GITHUB_WORKSPACE of [root, link]) {
    const { stdout } = cli(["check", "--format", "github"], {
      cwd: join(root, "apps/shop"),
      env: { GITHUB_WORKSPACE },
    });
    expect(stdout).toMatch(/^::error file=apps\/shop\/features\/a\.yaml,line=1/);
  }
});
