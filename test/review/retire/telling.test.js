import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { EVERYBODY, retiring, runHere } from "./support.js";

const SHOP = {
  "_defaults.yaml": "options:\n  shop:\n    steps: 4\n",
  "fast.yaml": "options:\n  shop:\n    steps: 2\n",
};
const PERSISTENT = "metadata: { isPersistent: true }\n";

describe("a persistent feature", () => {
  test.each([
    ["--drop", { "fast.yaml": PERSISTENT }, 'fast.yaml:1:13: Code may build the name of "fast"'],
    ["--adopt", { "fast.yaml": PERSISTENT, "_rollouts/fast.yaml": EVERYBODY }, "marked as persistent"],
    [
      "--adopt",
      { "fast.yaml": "imports: [base]\n", "base.yaml": PERSISTENT, "_rollouts/fast.yaml": EVERYBODY },
      'base.yaml:1:13: Code may build the name of "base", an import',
    ],
  ])("stops %s without --force", async (action, files, message) => {
    const { refuses, succeeds } = retiring({ ...SHOP, ...files });
    expect(await refuses("fast", action)).toContain(message);
    expect((await succeeds("fast", action, "--force")).stderr).toContain("warning: Code may build");
  });
});

test("warns when there is no code to search", async () => {
  const { root } = retiring(SHOP, { "app.js": '"fast"' });
  mkdirSync(join(root, "empty"));
  for (const [cwd, ...args] of [
    [root, "empty"],
    [join(root, "features"), "-d", "."],
  ]) {
    const { stdout, stderr } = await runHere(cwd, "retire", "fast", "--drop", "--dry-run", ...args);
    expect(stdout).toContain("Searched 0 files");
    expect(stderr).toContain("warning: There were no files to search.");
  }
});

describe("a rule that requires the feature", () => {
  const WALLET = { ...SHOP, "wallet.yaml": "", "_rollouts/wallet.yaml": "rules:\n  - requires: [fast]\n" };
  const HALF = { "_rollouts/fast.yaml": "unit: /id\nrules: [{ percent: 50 }]\n" };

  test.each([
    ["--drop", {}, 'Rule 1 is deleted, because it requires "fast": {"requires":["fast"]}'],
    ["--adopt", { "_rollouts/fast.yaml": EVERYBODY }, 'Rule 1 no longer requires "fast".'],
  ])("is named by %s", async (action, files, message) => {
    const { stderr } = await retiring({ ...WALLET, ...files }).succeeds("fast", action);
    expect(stderr).toContain(`features/_rollouts/wallet.yaml: note: ${message}`);
    expect(stderr).toContain("Run `optifold check`");
    expect(stderr).not.toContain("who gets");
  });

  test.each([
    ["--drop", HALF, {}, 'Deleting rule 1, which requires "fast", changes who gets "wallet".'],
    ["--drop", {}, { "app.js": '"fast"' }, 'may change who gets "wallet".'],
    ["--adopt", HALF, {}, 'Taking "fast" out of rule 1 changes who gets "wallet".'],
  ])("moves requests under %s --force, which says so", async (action, files, code, message) => {
    const { succeeds } = retiring({ ...WALLET, ...files }, code);
    expect((await succeeds("fast", action, "--force")).stderr).toContain(message);
  });
});

test("blames the variant that would lose a dropped feature", async () => {
  const experiment = "unit: /id\nvariants:\n  - name: old\n  - { name: new, features: [fast] }\n";
  const stderr = await retiring({ ...SHOP, "_experiments/e.yaml": experiment }).refuses("fast", "--drop");
  expect(stderr).toMatch(/e\.yaml:4:5: With the variant "new".*\n {2}This variant would lose "fast"/);
  expect(stderr).not.toContain("_defaults");
});

test("names a default that an import overrode, but not one that only gains a marker", async () => {
  const { stderr } = await retiring({
    "_defaults.yaml": "options:\n  http: &http { wait: 1 }\n  api: *http\n  a: { n: 1 }\n",
    "net.yaml": "options: { http: { wait: 3 }, a: { m: 1 } }\n",
    "fast.yaml": "imports: [net]\noptions: { a: { $replace: { n: 1 } } }\n",
    "_rollouts/fast.yaml": EVERYBODY,
  }).succeeds("fast", "--adopt");
  expect(stderr.match(/.*overrode.*/g)).toEqual([
    'features/_defaults.yaml: note: http.wait (1) is deleted from this file, because "net", an import of "fast", overrode it.',
  ]);
});

describe("a comment whose subject goes is pointed out at its new line", () => {
  const strandedIn = (stderr) =>
    [...stderr.matchAll(/:(\d+): note: This comment stays.*?: (.*)/g)].map(
      ([, line, text]) => `${line} ${text}`,
    );

  test("for a deleted rule", async () => {
    const { stderr } = await retiring({
      ...SHOP,
      "g.yaml": "",
      "_rollouts/g.yaml":
        "rules: # all\n  # one\n  # two\n  - requires: [fast]\n    percent: 0 # none\n  # rest\n  - percent: 100\n",
    }).succeeds("fast", "--drop");
    expect(strandedIn(stderr)).toEqual(["2 # one", "3 # two", "4 # none"]);
  });

  test.each([
    ["yaml", "# Shop\r\noptions:\r\n  a: 1 # ms\r\n  b: 1 # ms\r\n  c: 1 # ms\r\n", "5 # ms"],
    ["json", '{ "options": {\n  "a": 1, /* ms */\n  "b": 1, /* ms */\n  "c": 1\n} }\n', "4 /* ms */"],
  ])("for a replaced value in %s, among comments that read the same", async (extension, text, expected) => {
    const { stderr } = await retiring({
      [`_defaults.${extension}`]: text,
      "fast.yaml": "options:\n  # new\n  a: 1\n  b: 2\n",
      "_rollouts/fast.yaml": EVERYBODY,
    }).succeeds("fast", "--adopt");
    expect(strandedIn(stderr)).toEqual([expected]);
  });
});
