import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/files.js";
import { cli } from "../support/processes.js";
import { lines, project } from "../support/project.js";

describe("the global options", () => {
  test("may come before or after the command, and --dir adds up in order", () => {
    const { run } = project(
      {},
      {
        "one/_defaults.yaml": "options: { k: { a: 1, b: 1, c: 1 } }",
        "one/_defaults.prod.yaml": "options: { k: { c: prod } }",
        "two/_defaults.yaml": "options: { k: { b: 2 } }",
      },
    );
    const { stdout } = run("-d", "one", "dump", "--dir", "two", "--environment", "prod");
    expect(JSON.parse(stdout)).toEqual({ k: { a: 1, b: 2, c: "prod" } });
  });

  test("--schema checks every file", () => {
    const { run } = project(
      { "a.yaml": "options:\n  port: eighty" },
      { "schema.json": { properties: { options: { properties: { port: { type: "number" } } } } } },
    );
    const { status, stdout, stderr } = run("--schema", "schema.json", "list");
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toMatch(/^features\/a\.yaml:2:3: .*number/);
  });

  test("--version and --help succeed, on stdout", () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect(cli(["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
    const help = cli(["dump", "--help"]);
    expect(help).toMatchObject({ status: 0, stderr: "" });
    expect(help.stdout).toMatch(/--overrides[\s\S]*Global Options:[\s\S]*--environment/);
  });
});

test.each([
  [[], "Usage: optifold"],
  [["dumb"], "Did you mean dump?"],
  [["dump", "--kye", "a"], "unknown option '--kye'"],
  [["dump", "--format", "xml"], "json, yaml"],
  [["dump", "--json", "--format", "yaml"], "cannot be used with"],
  [["dump", "--constraints", "[]"], "Give a JSON object"],
  [["dump", "--overrides", '{"a":1,"a":2}'], '"a"'],
  [["list", "extra"], "too many arguments"],
  [["explain"], "missing required argument 'path'"],
  [["diff"], "give --from and --to, or --ref"],
  [["diff", "--ref", "HEAD", "--to", "A"], "cannot be used with"],
  [["get-options", "-f", "A"], "--key"],
  [["get-all-options", "--prefs", '{"override":{}}'], 'Did you mean "overrides"?'],
])("wrong usage exits with 2: %j", (args, text) => {
  expect(cli(args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(text) });
});

describe("bad input exits with 1, and prints its problems and nothing else", () => {
  test("every problem of a load, with its place", () => {
    const { run } = project({
      "a.yaml": "imports: [b]",
      "b.yaml": "imports: [a]",
      "c.json": '{\n  "options": {,}\n}',
      "d.yaml": "metadata: { aliases: [A] }",
    });
    const { status, stdout, stderr } = run("dump");
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr.split("\n").filter((line) => /^\S/.test(line))).toEqual([
      "features/b.yaml:1:11: The imports form a cycle: a -> b -> a.",
      expect.stringMatching(/^features\/c\.json:2:15: /),
      expect.stringMatching(/^features\/d\.yaml:1:23: .*features\/a\.yaml/),
    ]);
    expect(stderr).not.toMatch(/^\s+at |Error:/m);
  });

  test.each([
    [["dump", "refund"], /^There is no feature named "refund"\.\n {2}Did you mean "refunds"\?\n$/],
    [["dump", "-k", "myconfig"], /^No file defines the key "myconfig"\.\n {2}Did you mean "myConfig"\?\n$/],
    [["list", "-d", "nowhere"], /^nowhere: The feature directory doesn't exist\.\n {2}.*\n$/],
    [
      ["dump", "--overrides", '{"checkout":{"retries":{"$append":[1]}}}'],
      /^overrides: Can't \$append.*\n.*\n$/,
    ],
  ])("%j", (args, stderr) => {
    expect(cli(args)).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(stderr) });
  });
});

test("warnings go to stderr, so that stdout is still JSON", () => {
  const { status, stdout, stderr } = project({ "a.yaml": "options:\n  zip: 01730" }).run("dump", "a");
  expect({ status, stdout }).toEqual({ status: 0, stdout: lines("{", '  "zip": 1730', "}") });
  expect(stderr).toMatch(/^features\/a\.yaml:2:\d+: warning: /);
});
