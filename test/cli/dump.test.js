import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadProviderSync } from "optifold";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { FEATURES } from "../support/files.js";
import { cli } from "../support/processes.js";
import { lines, project } from "../support/project.js";

const dump = (...args) => JSON.parse(cli(["dump", ...args]).stdout);

test("prints what the library resolves, as indented JSON", () => {
  const expected = loadProviderSync(FEATURES).getAllOptions(["A", "B"]);
  expect(cli(["dump", "A", "B"])).toEqual({
    status: 0,
    stdout: lines(JSON.stringify(expected, null, 2)),
    stderr: "",
  });
});

test.each([
  [["checkout/mobile", "--json"], { timeoutMs: 8000, retries: 2 }],
  [["checkout/mobile", "--constraints", '{"client":"web"}'], { timeoutMs: 5000, retries: 0 }],
  [["checkout/mobile", "--constraints", '\uFEFF{"client":"web"}'], { timeoutMs: 5000, retries: 0 }],
  [["checkout/mobile", "--overrides", '{"checkout":{"retries":9}}'], { timeoutMs: 8000, retries: 9 }],
])("--key checkout %j", (args, expected) => {
  expect(dump("--key", "checkout", ...args)).toMatchObject(expected);
});

test("--experiments adds the assigned features", () => {
  const { run } = project({
    "fast.yaml": "options: { speed: fast }",
    "_experiments/all.yaml": "unit: /id\nvariants: [{ name: fast, features: [fast] }]",
  });
  expect(JSON.parse(run("dump", "--experiments", "--constraints", '{"id":7}').stdout)).toEqual({
    speed: "fast",
  });
});

test("a key that only unselected features set is an error, not an empty result", () => {
  expect(project({ "a.yaml": "options: { k: 1 }" }).run("dump", "-k", "k")).toEqual({
    status: 1,
    stdout: "",
    stderr: lines('The key "k" has no value with these features.', "  Select a feature that sets it."),
  });
});

describe("--each", () => {
  const files = {
    "_defaults.yaml": "options: { k: { a: 0, b: 0 } }",
    "a.yaml": "metadata: { aliases: [first] }\noptions: { k: { a: 1 } }",
    "b.yaml": "options: { k: { b: 2 } }",
  };

  test("dumps every feature alone, or those named, under their canonical names", () => {
    const { json } = project(files);
    expect(json("dump", "--each")).toEqual({ a: { k: { a: 1, b: 0 } }, b: { k: { a: 0, b: 2 } } });
    expect(json("dump", "--each", "first", "-k", "k")).toEqual({ a: { a: 1, b: 0 } });
  });

  test("names the feature that brings out a fault in another file", () => {
    const { run } = project({
      "_defaults.yaml": 'options: { k: { template: "<<a>>", values: { a: "<<b>>", b: "" } } }',
      "loop.yaml": 'options: { k: { values: { b: "<<a>>" } } }',
    });
    expect(run("dump", "--each").stderr).toMatch(/^features\/_defaults\.yaml:1:\d+: With "loop": .*cycle/);
  });
});

test("--format yaml means the same to parsers of YAML 1.1 and 1.2", () => {
  const texts = [
    "no",
    "on",
    "01730",
    "1e3",
    "12:30",
    "2027-06-30",
    "null",
    "",
    " a",
    "a\nb\n",
    "a\u2028b",
    "\x85",
    "\t",
  ];
  const options = { texts, "<<": { a: 1 }, y: null, long: `${"word ".repeat(30)}\x1b\n\n end\n` };
  const { stdout } = project({ "a.json": { options } }).run("dump", "a", "--format", "yaml");
  expect(parse(stdout, { version: "1.1" })).toEqual(options);
  expect(parse(stdout, { version: "1.2" })).toEqual(options);
  expect(stdout).not.toMatch(/[\x85\u2028]/);
});

describe("--output", () => {
  test("- is stdout", () => {
    const args = ["dump", "A"];
    expect(cli([...args, "-o", "-"])).toEqual(cli(args));
  });

  const files = { "a.json": { options: { k: 1 } } };

  test("makes the folders, writes the file and leaves nothing else", () => {
    const { run, root } = project(files);
    expect(run("dump", "a", "-k", "k", "-o", "out/deep/k.json")).toEqual({
      status: 0,
      stdout: "",
      stderr: "",
    });
    expect(readdirSync(join(root, "out/deep"))).toEqual(["k.json"]);
    expect(readFileSync(join(root, "out/deep/k.json"), "utf8")).toBe("1\n");
  });

  test.each([
    ["features/a.json", "it would be loaded as a feature"],
    ["features", "It can't be written (EISDIR)"],
  ])("refuses %s", (output, reason) => {
    const { run, root } = project(files);
    expect(run("dump", "a", "-o", output)).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining(reason),
    });
    expect(JSON.parse(readFileSync(join(root, "features/a.json"), "utf8"))).toEqual(files["a.json"]);
  });
});

describe("outside values", () => {
  const files = {
    ".optify/config.json": { placeholders: true },
    "_defaults.json": {
      options: { db: { host: "h", url: "${db:host}/${env:TOKEN}", key: "${file:/run/key}" } },
    },
  };

  test("stay as written, and needn't exist", () => {
    expect(project(files).json("dump").db).toEqual({
      host: "h",
      url: "h/${env:TOKEN}",
      key: "${file:/run/key}",
    });
  });

  test("--reveal reads the environment, but never a secret file", () => {
    const { stdout } = project(files).runWith({ TOKEN: "s3cret" }, "dump", "--reveal");
    expect(JSON.parse(stdout).db).toEqual({ host: "h", url: "h/s3cret", key: "${file:/run/key}" });
  });
});
