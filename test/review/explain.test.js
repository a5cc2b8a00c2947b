import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { FEATURES } from "../support/files.js";
import { cli } from "../support/processes.js";
import { lines, project } from "../support/project.js";

const FILES = {
  "_defaults.yaml": lines(
    "options:",
    "  k:",
    "    size: 1",
    "    items: [a]",
    '    text: { template: "<<x>> <<y>>", values: { x: Hi } }',
  ),
  "base.yaml": "options:\n  k: { size: 2 }",
  "top.yaml": "imports: [base]\noptions:\n  k: { items: { $delete: true }, text: { values: { x: Yo } } }",
  "gated.yaml": "conditions: { jsonPointer: /on, equals: true }\noptions: { k: { size: 3 } }",
  "_experiments/all.yaml": "unit: /id\nvariants: [{ name: v, features: [base] }]",
};

test("prints the value, the line that set it, the import chain and what it overrode", () => {
  expect(project(FILES).run("explain", "k.size", "top")).toEqual({
    status: 0,
    stdout: lines(
      "k.size = 2",
      "  set by    features/base.yaml:2:8 (top -> base)  2",
      "  overrode  features/_defaults.yaml:3:5           1",
      "  Left out (not selected): gated",
    ),
    stderr: "",
  });
});

test("says where a template and each of its slots came from", () => {
  const { stdout } = project(FILES).run("explain", "/k/text", "top");
  expect(stdout.split("\n").map((line) => line.trim().split(/ {2,}/))).toEqual([
    ['k.text = "Yo <<y>>"'],
    ["set by", "features/top.yaml:3:34", '{"values":{"x":"Yo"}}'],
    ["merged with", "features/_defaults.yaml:5:5", expect.stringContaining("template")],
    ["template", "features/_defaults.yaml:5:13", '"<<x>> <<y>>"'],
    ["slot x", "features/top.yaml:3:52", '"Yo"'],
    ["slot y", "nothing fills it"],
    [""],
  ]);
});

test("says what removed a value", () => {
  const { status, stdout } = project(FILES).run("explain", "k.items[0]", "top");
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^k\.items\[0\] has no value\n {2}removed by +features\/top\.yaml:3:8 .*\n {2}overrode .*"a"\n$/,
  );
});

test("says how experiments and conditions changed the selection", () => {
  const { stdout } = project(FILES).run(
    "explain",
    "k.size",
    "gated",
    "--experiments",
    "--constraints",
    '{"id":1}',
  );
  expect(stdout).toMatch(/^k\.size = 2\n/);
  expect(stdout).toContain(
    lines(
      "  The experiment all assigned v.",
      "  gated was left out, as the constraints fail its conditions.",
    ),
  );
});

test.each([
  ["k.szie.deep", 'Did you mean "size"?', []],
  ["k.items[1]", "k.items has 1 item.", ["  Left out (not selected): top"]],
  ["k.text.values.x", "k.text is a string.", ["  Left out (not selected): top"]],
])("a path that no layer holds exits with 1, and gets a hint: %s", (path, hint, leftOut) => {
  const stdout = lines(`${path} has no value`, `  ${hint}`, ...leftOut);
  expect(project(FILES).run("explain", path)).toEqual({ status: 1, stdout, stderr: "" });
});

test("--json gives what selection.explain does", () => {
  const { stdout } = cli(["explain", "assistant.prompt", "refunds", "--json", "-d", FEATURES]);
  expect(JSON.parse(stdout)).toEqual(
    loadProviderSync(FEATURES).select(["refunds"]).explain("assistant.prompt"),
  );
});

test("shows an outside value only with --reveal", () => {
  const { runWith } = project({
    ".optify/config.json": { placeholders: true },
    "_defaults.json": { options: { k: "${env:TOKEN}" } },
  });
  const explain = (...args) => runWith({ TOKEN: "s3cret" }, "explain", "k", ...args).stdout;
  expect(explain()).toMatch(/^k = "\$\{env:TOKEN\}"\n/);
  expect(explain("--reveal")).toMatch(/^k = "s3cret"\n/);
});
