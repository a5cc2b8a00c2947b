import { expect, test } from "vitest";
import { project } from "../support/project.js";

const STAFF = { jsonPointer: "/role", equals: "staff" };
const CANADA = { jsonPointer: "/country", equals: "CA" };
const ENVIRONMENTS = { "_defaults.prod.yaml": "{}", "_defaults.dev.yaml": "{}" };
const brief = (problems) =>
  problems.map(({ file, message }) => `${file.slice("features/".length)}: ${message}`);

test("warns of exactly those rules that earlier ones leave nothing for", () => {
  const unreachable = {
    "after-all": [{ percent: 10 }, { conditions: STAFF }],
    "and-more": [{ conditions: STAFF }, { conditions: { and: [CANADA, STAFF] } }],
    "each-place": [{ environments: ["dev"] }, { environments: ["PROD"] }, { environments: ["dev", "prod"] }],
    "each-time": [{ until: "2999-01-01" }, { from: "2999-01-01" }, {}],
    "or-less": [{ conditions: { or: [CANADA, STAFF] } }, { conditions: STAFF }],
    same: [{ conditions: STAFF, percent: 0 }, { conditions: STAFF }],
  };
  const reachable = {
    gap: [{ until: "2998-01-01" }, { from: "2999-01-01" }, {}],
    narrower: [{ conditions: { and: [CANADA, STAFF] } }, { conditions: STAFF }],
    nowhere: [{ environments: ["dev", "prod"] }, {}],
    other: [{ conditions: STAFF }, { conditions: CANADA }, {}],
    required: [{ requires: ["same"] }, {}],
  };
  const files = Object.entries({ ...unreachable, ...reachable }).flatMap(([name, rules]) => [
    [`${name}.yaml`, "{}"],
    [`_rollouts/${name}.json`, { unit: "/id", rules }],
  ]);
  const declared = { "_constraints.yaml": "/id: id\n/role: text\n/country: text" };
  const { errors, warnings } = project({ ...ENVIRONMENTS, ...declared, ...Object.fromEntries(files) }).json(
    "check",
  );
  expect(errors).toEqual([]);
  expect(warnings).toMatchObject(
    Object.entries(unreachable).map(([name, rules]) => ({
      file: `features/_rollouts/${name}.json`,
      path: ["rules", rules.length - 1],
      message: expect.stringContaining(rules.length > 2 ? "rules 1 and 2 match" : "rule 1 matches"),
    })),
  );
});

test("warns of a rule from the instant that it ends, by --now", () => {
  const { json } = project({ "a.yaml": "{}", "_rollouts/a.yaml": "rules: [{ until: 2001-01-10 }]" });
  expect(json("check", "--now", "2001-01-09T23:59").warnings).toEqual([]);
  expect(brief(json("check", "--now", "2001-01-10").warnings)).toEqual([
    '_rollouts/a.yaml: Rule 1 ended on 2001-01-10, as its "until" has passed.',
  ]);
});

test("warns of unused segments, and of a pointer that a rule reaches without _constraints", () => {
  const { warnings } = project({
    "a.yaml": "{}",
    "_rollouts/a.yaml": "rules: [{ conditions: { segment: outer } }]",
    "_segments/outer.yaml": "members: { segment: staff }",
    "_segments/staff.json": { members: STAFF },
    "_segments/idle.yaml": "members: { segment: idler }",
    "_segments/idler.json": { members: CANADA },
  }).json("check");
  expect(brief(warnings)).toEqual([
    '_segments/idle.yaml: The segment "idle" is unused.',
    '_segments/idler.json: The segment "idler" is unused.',
    "_segments/staff.json: A rule tests /role, but no _constraints file declares what requests carry.",
  ]);
});

test("a kill never causes a warning", () => {
  const kill = [{ until: "2001-01-01" }, { conditions: CANADA }, { conditions: { segment: "staff" } }];
  const { run } = project({
    ...ENVIRONMENTS,
    "a.yaml": "{}",
    "_rollouts/a.json": { kill: [...kill, { environments: ["prod"] }] },
    "b.yaml": "{}",
    "_rollouts/b.yaml": "kill: true\nrules: [{ percent: 100 }]",
    "_segments/staff.json": { members: STAFF },
  });
  expect(run("check", "--strict")).toEqual({ status: 0, stdout: "0 errors, 0 warnings\n", stderr: "" });
});

test("resolves what is rolled out together, at each date and in each environment", () => {
  const { errors } = project({
    ...ENVIRONMENTS,
    "_defaults.yaml": "options: { k: [1] }",
    "a.yaml": "options: { k: text }",
    "b.yaml": "options: { k: { $append: [2] } }",
    "_rollouts/a.yaml": "rules: [{ environments: [prod] }]",
    "_rollouts/b.yaml": "rules: [{ percent: { 2999-01-10: 100 } }]",
  }).json("check");
  expect(brief(errors)).toEqual([
    expect.stringMatching(
      /^b\.yaml: In the environment "prod": With "a", "b" rolled out on 2999-01-10: .*\$append/,
    ),
  ]);
});

test("notes appear in every format, and never fail --strict", () => {
  const grouped = (group, features = []) => ({
    unit: "/id",
    group: { range: [0, 1], ...group },
    variants: [{ name: "v", weight: 1, features }],
  });
  const { run, json } = project({
    "a.yaml": "options: { k: 1, same: 1 }",
    "b.yaml": "options: { k: 2, same: 1 }",
    "off.yaml": "options: { k: 3 }",
    "_rollouts/a.yaml": "rules: [{ percent: 100 }]",
    "_rollouts/b.yaml": "rules: [{ requires: [dead] }]",
    "_rollouts/off.yaml": "rules: [{ percent: 0 }]",
    "base.yaml": "{}",
    "dead.yaml": "imports: [base]",
    "heir.yaml": "imports: [dead]",
    "_rollouts/dead.yaml": "kill: true",
    "_experiments/one.json": grouped({ name: "layer1" }, ["heir"]),
    "_experiments/two.json": grouped({ name: "layer2" }),
    "_experiments/three.json": grouped({ name: "layer3", hashVersion: 2 }),
  });
  expect(brief(json("check").notes)).toEqual([
    expect.stringMatching(/^_experiments\/two\.json: The groups "layer1", "layer2" all split \/id/),
    expect.stringMatching(
      /^_rollouts\/dead\.yaml: .*them: "base"\..*it: "heir"\..*killed: "one"\..*of: "b"\.$/,
    ),
    'b.yaml: The rolled-out features "a", "b" set k differently.',
  ]);
  expect(run("check", "--strict")).toEqual({
    status: 0,
    stdout: "0 errors, 0 warnings, 3 notes\n",
    stderr: expect.stringContaining("features/b.yaml:1:12: note: "),
  });
  expect(run("check", "--format", "github").stdout).toContain(
    "::notice file=features/b.yaml,line=1,col=12::",
  );
});
