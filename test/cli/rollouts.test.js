import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lines, project } from "../support/project.js";

const FILES = {
  "_defaults.yaml": "options: { k: { from: defaults } }",
  "dated.yaml": "options: { k: { dated: true } }",
  "_rollouts/dated.yaml": "rules: [{ from: 2999-01-10 }]",
  "everyone.yaml": "options: { k: { from: everyone } }",
  "_rollouts/everyone.yaml": "rules: [{ percent: 100 }]",
  "dead.yaml": "options: { k: { from: dead } }",
  "_rollouts/dead.yaml": "kill: true",
  "heir.yaml": "imports: [dead]",
  "staff.yaml": "options: { k: { from: staff } }",
  "_rollouts/staff.yaml": "rules:\n  - conditions: { jsonPointer: /role, equals: staff }",
};

const IN_PRODUCTION = {
  "_defaults.production.yaml": "{}",
  "a.yaml": "options: { k: 1 }",
  "_rollouts/a.yaml": "rules: [{ environments: [production] }]",
};

describe("why", () => {
  test("gives the verdict, and each step with its place", () => {
    expect(project(FILES).run("why", "dead", "heir")).toEqual({
      status: 0,
      stderr: "",
      stdout: lines(
        "dead is off: it is killed.",
        "  yes  The kill matches everybody.",
        "       features/_rollouts/dead.yaml:1",
        '  yes  "heir" imports it, and is on.',
        "       features/heir.yaml:1",
      ),
    });
  });

  test.each([
    [["staff", "--constraints", '{"role":"staff"}'], true, "rollout"],
    [["staff", "staff"], true, "requested"],
    [["everyone", "--no-rollouts"], false, "not-selected"],
    [["dated", "--now", "2999-01-10T00:30+01:00"], false, "not-selected"],
    [["dated", "--now", String(Date.UTC(2999, 0, 10))], true, "rollout"],
  ])("%j", (args, enabled, reason) => {
    const steps = [expect.objectContaining({ kind: "rule", file: `features/_rollouts/${args[0]}.yaml` })];
    expect(project(FILES).json("why", ...args)).toEqual({ feature: args[0], enabled, reason, steps });
  });

  test("refuses an unknown feature, and a date that isn't one", () => {
    const { run } = project(FILES);
    expect(run("why", "staf")).toMatchObject({ status: 1, stderr: expect.stringContaining('"staff"?') });
    expect(run("why", "staff", "--now", "20270110")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("ISO 8601"),
    });
  });
});

describe("@file", () => {
  test("is decoded and parsed as a feature file is", () => {
    const user = Buffer.from('\uFEFF{"role":"staff"}\r\n', "utf16le");
    const { json, root } = project(FILES, { "more.yaml": "k: { more: 1 }" });
    writeFileSync(join(root, "user.txt"), user);
    expect(json("dump", "--constraints", "@user.txt", "--overrides", "@more.yaml")).toEqual({
      k: { from: "staff", more: 1 },
    });
  });

  test.each([
    ["@twice.json", /^twice\.json:2:\d+: .*"a"/],
    ["@none.json", /^none\.json: The file doesn't exist/],
  ])("%s is refused with its place", (file, stderr) => {
    const { run } = project(FILES, { "twice.json": '{"a":1,\n"a":2}' });
    expect(run("dump", "--constraints", file)).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(stderr),
    });
  });
});

test("explain says what a rollout turned on, and what is left out for which reason", () => {
  expect(project(FILES).run("explain", "k.from", "dead").stdout).toContain(
    lines(
      "  everyone was turned on by its rollout.",
      "  dead was left out, as it is killed.",
      "  Left out (killed): dead",
      "  Left out (not selected): staff",
    ),
  );
});

test("dump --each and conflicts ignore rules and kills", () => {
  const { json } = project(FILES);
  expect(json("dump", "--each", "--key", "k", "dated", "dead", "heir")).toEqual({
    dated: { from: "defaults", dated: true },
    dead: { from: "dead" },
    heir: { from: "dead" },
  });
  expect(json("conflicts", "dead", "staff")).toMatchObject([{ path: ["k", "from"] }]);
});

test("Optify's commands obey rollouts", () => {
  const { json } = project(FILES);
  expect(json("get-options", "-k", "k", "-f", "dead")).toEqual({ from: "everyone" });
  const prefs = JSON.stringify({ constraints: { constraints: { role: "staff" } } });
  expect(json("get-all-options", "--prefs", prefs)).toEqual({ k: { from: "staff" } });
  const names = json("list-features").map(({ name }) => name);
  expect(names).toEqual(["dated", "dead", "everyone", "heir", "staff"]);
});

test("diff --ref lists rollouts, segments and constraints, and compares a killed feature's options", () => {
  const { edit, json, run } = project(FILES).commit();
  edit({
    "_constraints.yaml": "/role: text",
    "_segments/team.yaml": "members: { jsonPointer: /role, equals: staff }",
    "_rollouts/everyone.yaml": "rules: [{ percent: 0 }]",
    "dead.yaml": "options: { k: { from: edited } }",
  });
  const changes = json("diff", "--ref", "HEAD");
  expect(changes.map(({ status, kind, name }) => `${status} ${kind} ${name}`)).toEqual([
    "changed feature dead",
    "added constraints _constraints",
    "added segment team",
    "changed rollout everyone",
    "affected feature heir",
  ]);
  expect(changes[0].resolved).toEqual([{ path: ["k", "from"], before: "dead", after: "edited" }]);
  expect(run("diff", "--ref", "HEAD").stdout).toContain(
    lines("Changed rollout everyone", "  - rules[0].percent: 100", "  + rules[0].percent: 0"),
  );
});

test.each([
  [["dump"], true],
  [["why", "a"], true],
  [["get-all-options"], true],
  [["dump", "--each"], false],
  [["list"], false],
  [["check", "--strict"], false],
])("%j warns that no environment is set: %s", (args, warns) => {
  const { status, stderr } = project(IN_PRODUCTION).run(...args);
  expect(status).toBe(0);
  expect(stderr).toMatch(warns ? /warning: .*no environment is set/ : /^$/);
});

describe("expectation files", () => {
  test("choose the instant, the environment, the rules and the assignments", () => {
    const experiment = {
      unit: "/id",
      variants: [
        { name: "control", weight: 1, features: [] },
        { name: "treatment", weight: 1, features: ["staff"] },
      ],
    };
    const assigned = (variant, staff) => ({
      experiments: true,
      constraints: { id: 1 },
      assignments: [{ experiment: "e", variant }],
      enabled: { staff },
    });
    const { run } = project(
      { ...FILES, ...IN_PRODUCTION, "a.yaml": "{}", "_experiments/e.json": experiment },
      {
        "e/now.yaml": "now: 2999-01-10\nnote: launch day\nenabled: { dated: true, dead: false }",
        "e/place.yaml": "environment: production\nenabled: { a: true }",
        "e/plain.yaml": "features: []\nrollouts: false\noptions: { k: { from: defaults } }",
        "e/control.json": assigned("control", false),
        "e/treatment.json": assigned("treatment", true),
      },
    );
    const { stdout, stderr } = run("test", "e");
    expect(stdout).toBe("5 passed, 0 failed\n");
    expect(stderr.match(/no environment is set/g)).toHaveLength(1);
    expect(run("test", "e/place.yaml")).toEqual({ status: 0, stdout: "1 passed, 0 failed\n", stderr: "" });
  });

  test("fail for a wrong expectation, and for each mistake in the file", () => {
    const mistakes = {
      "a.yaml": ["enabled: { staf: false }", /no feature named "staf"/],
      "b.yaml": ['enabled: { staff: "no" }', /must be true or false/],
      "c.yaml": ["enabled: {}", /must map names/],
      "d.yaml": ["now: soon\nenabled: { staff: false }", /not an ISO 8601 date/],
      "e.yaml": ["environment: prod\nenabled: { staff: false }", /"prod" has no defaults file/],
      "f.yaml": ["rollout: false\nenabled: { staff: false }", /"rollout" is unknown/],
      "g.yaml": ["assignments: []\nenabled: { staff: false }", /needs "experiments: true"/],
    };
    const files = Object.entries(mistakes).map(([name, [text]]) => [`e/${name}`, text]);
    const { json } = project(
      { ...FILES, "_defaults.production.yaml": "{}" },
      { ...Object.fromEntries(files), "e/z.yaml": "features: [dead]\nenabled: { dead: true }" },
    );
    expect(json("test", "e").results).toMatchObject([
      ...Object.values(mistakes).map(([, message]) => ({
        passed: false,
        problems: [{ message: expect.stringMatching(message) }],
      })),
      { passed: false, differences: [{ path: ["enabled", "dead"], expected: true, found: false }] },
    ]);
  });
});
