import { join } from "node:path";
import { loadProviderSync } from "optifold";
import { describe, expect, test } from "vitest";
import { lines } from "../../support/project.js";
import { EVERYBODY, retiring, treeOf } from "./support.js";

const FINISHED = {
  "_defaults.yaml": "options:\n  shop:\n    steps: 4\n",
  "fast.yaml": "metadata: { aliases: [quick] }\noptions:\n  shop:\n    steps: 2\n",
  "_rollouts/fast.yaml": EVERYBODY,
};
const { "_rollouts/fast.yaml": _, ...UNUSED } = FINISHED;
const CODE = { "app.js": "" };
const HALF = "unit: /id\nrules: [{ percent: 50 }]\n";
const BEATEN =
  'Environment variables, arguments and the "defaults" setting will now beat the values of "fast".';

describe("the command", () => {
  test("says what it did, and prints the comments that have no new home", () => {
    const { run } = retiring(
      { ...FINISHED, "_rollouts/fast.yaml": `# Since \x1b[2JMay.\n${EVERYBODY}` },
      CODE,
    );
    expect(run("retire", "QUICK", "--adopt")).toEqual({
      status: 0,
      stdout: lines(
        "Searched 1 file for the feature's name. Names built at run time can't be seen.",
        "Edited features/_defaults.yaml",
        "Deleted features/_rollouts/fast.yaml",
        "Deleted features/fast.yaml",
        "These comments went with the deleted files:",
        "  features/_rollouts/fast.yaml:1: # Since \\u001b[2JMay.",
      ),
      stderr: lines(`note: ${BEATEN}`),
    });
  });

  test("--dry-run writes nothing, and --json has a diff for each file", async () => {
    const { root, succeeds } = retiring(FINISHED, CODE);
    const before = treeOf(root);
    const { stdout } = await succeeds("fast", "--adopt", "--dry-run", "--json");
    expect(treeOf(root)).toEqual(before);
    expect(JSON.parse(stdout)).toEqual({
      feature: "fast",
      action: "adopt",
      written: false,
      searched: 1,
      refusals: [],
      paste: [],
      changes: [
        {
          file: "features/_defaults.yaml",
          status: "edited",
          diff: expect.stringContaining("-    steps: 4\n+    steps: 2\n"),
        },
        { file: "features/_rollouts/fast.yaml", status: "deleted", diff: expect.stringContaining("-rules:") },
        { file: "features/fast.yaml", status: "deleted", diff: expect.stringContaining("-options:") },
      ],
      comments: [],
      warnings: [],
      notes: [{ message: BEATEN }],
    });
  });

  test.each([[[]], [["--adopt", "--drop"]]])("needs one of --adopt and --drop, not %j", async (flags) => {
    const { status, stderr } = await retiring(FINISHED).retire("fast", ...flags);
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(/--adopt.*--drop/) });
  });

  test("suggests a name for a slip", async () => {
    expect(await retiring(FINISHED).refuses("fats", "--drop")).toContain('Did you mean "fast"?');
  });
});

describe("--adopt", () => {
  test.each([
    ["a partial percent", HALF, 'features/_rollouts/fast.yaml:2:11: Rule 1 gives "fast" to only 50%.'],
    [
      "a rule at 0%",
      "rules: [{ percent: 0, conditions: { jsonPointer: /beta, equals: true } }, { percent: 100 }]\n",
      `features/_rollouts/fast.yaml:1:11: Rule 1 is at 0%, so the requests that it matches don't get "fast".`,
    ],
    [
      "a later rule at 0%",
      "rules: [{ percent: 0, from: 2999-01-01 }, { percent: 100 }]\n",
      `Rule 1 is at 0% from 2999-01-01, so the requests that it matches don't get "fast".`,
    ],
    ["a kill", `${EVERYBODY}kill: true\n`, 'features/_rollouts/fast.yaml:3:1: A kill can turn "fast" off.'],
    ["an end", "rules: [{ until: 2999-01-01 }]\n", "to everybody from 2999-01-01"],
  ])("refuses a feature with %s", async (_, rollout, message) => {
    const { refuses } = retiring({ ...FINISHED, "_rollouts/fast.yaml": rollout });
    expect(await refuses("fast", "--adopt")).toContain(message);
  });

  test("makes a defaults file in the feature's format, and keeps the $delete of a whole key", async () => {
    const { root, succeeds, read } = retiring({
      "f.json": {
        options: { a: { $replace: { n: { $append: [1] }, m: { $delete: true } } }, b: { $delete: true } },
      },
      "_rollouts/f.yaml": EVERYBODY,
    });
    await succeeds("f", "--adopt");
    expect(JSON.parse(read("_defaults.json"))).toEqual({ options: { a: { n: [1] }, b: { $delete: true } } });
    expect(loadProviderSync(join(root, "features")).getOptions("b", [])).toBeUndefined();
  });

  test("deletes what it overrode in each environment's defaults, whatever --environment says", async () => {
    const { succeeds, read } = retiring({
      "_defaults.yaml": "options:\n  a: { n: 1, list: [x] }\n",
      "_defaults.prod.yaml": "options:\n  a:\n    n: 5 # ours\n    list: [y]\n",
      "_defaults.test.yaml": "options:\n  a: { $replace: { own: 1 } }\n",
      "f.yaml": "options:\n  a: { n: 2, list: { $append: [z] } }\n",
      "_rollouts/f.yaml": EVERYBODY,
    });
    const { stderr } = await succeeds("f", "--adopt", "--environment", "test");
    expect(read("_defaults.yaml")).toBe("options:\n  a: { n: 2, list: [x, z] }\n");
    expect(read("_defaults.prod.yaml")).toBe("options:\n  a:\n    # ours\n    list: [y, z]\n");
    expect(read("_defaults.test.yaml")).toBe("options:\n  a: { $replace: { own: 1, n: 2, list: [z] } }\n");
    expect(stderr).toContain("features/_defaults.prod.yaml: note: a.n (5) is deleted from this file");
    expect(stderr).toContain('a.list becomes ["y","z"] in this file, because "f" overrode it.');
  });

  test("moves the imports, and lets their values through", async () => {
    const { succeeds, read } = retiring({
      "_defaults.yaml": "# Ours.\noptions:\n  a: { n: 1, m: 1 }\n",
      "base.yaml": "options: { a: { m: 3 } }\n",
      "f.yaml": "imports:\n  - BASE # needed\noptions: { a: { n: 2 } }\n",
      "_rollouts/f.yaml": EVERYBODY,
    });
    await succeeds("f", "--adopt");
    expect(read("_defaults.yaml")).toBe("# Ours.\nimports:\n  - base # needed\noptions:\n  a: { n: 2 }\n");
  });

  test("takes the feature out of imports and requires, by any of its names", async () => {
    const { succeeds, read } = retiring({
      ...FINISHED,
      "g.yaml": "imports: [FAST]\n",
      "h.json": '{\n  "imports": ["g", "fast"],\n  "options": {}\n}\n',
      "_rollouts/h.yaml":
        "rules:\n  - requires: [quick] # why\n    percent: 0\n  - requires: [g, Fast]\n  - requires: [fast]\n",
    });
    await succeeds("fast", "--adopt");
    expect(read("g.yaml")).toBe("imports: []\n");
    expect(read("h.json")).toBe('{\n  "imports": ["g"],\n  "options": {}\n}\n');
    expect(read("_rollouts/h.yaml")).toBe("rules:\n  # why\n  - percent: 0\n  - requires: [g]\n  - {}\n");
  });

  test("with several directories, uses the feature's own, and keeps the markers that an earlier one needs", async () => {
    const { succeeds, read } = retiring(
      { "f.yaml": "options:\n  a: { list: { $append: [y] }, old: { $delete: true }, n: 2 }\n" },
      {
        "first/_defaults.yaml": "options: { a: { list: [x], old: 1 } }\n",
        "last/_defaults.yaml": "options: { a: { n: 1, own: 1 } }\n",
        "last/_rollouts/f.yaml": EVERYBODY,
      },
    );
    await succeeds("f", "--adopt", "--dir", "first", "--dir", "features", "--dir", "last");
    expect(read("_defaults.yaml")).toBe(
      "options:\n  a: { list: { $append: [y] }, old: { $delete: true }, n: 2 }\n",
    );
    expect(read("../last/_defaults.yaml")).toBe("options: { a: { own: 1 } }\n");
  });

  test("keeps placeholders, slots and text files as they are written", async () => {
    const options = lines(
      "options:",
      "  url: http://${env:HOME}/${shop:steps}",
      "  mail: { $type: Optify.ConfigurableString, base: { file: mail.txt } }",
    );
    const { succeeds, read } = retiring({
      ...FINISHED,
      ".optify/config.json": { placeholders: true, areConfigurableValuesEnabled: true },
      "_defaults.yaml":
        "options:\n  shop: { steps: 4 }\n  hi: { template: <<who>>!, values: { who: you } }\n",
      "fast.yaml": `${options}  hi: { values: { who: all } }\n`,
      "mail.txt": "Dear",
    });
    const { stderr } = await succeeds("fast", "--adopt");
    expect(read("_defaults.yaml")).toBe(
      `options:\n  shop: { steps: 4 }\n  hi: { template: <<who>>!, values: { who: all } }\n${options.slice(9)}`,
    );
    expect(stderr).not.toContain("mail.txt");
  });

  test("refuses a feature that every environment has, but a provider with none doesn't", async () => {
    const rollout = "rules: [{ environments: [prod] }]\n";
    const { refuses } = retiring({ ...FINISHED, "_defaults.prod.yaml": "", "_rollouts/fast.yaml": rollout });
    expect(await refuses("fast", "--adopt")).toContain("fast.yaml:1:1: A provider with no environment");
  });
});

describe("--drop", () => {
  test("refuses a feature that a rule can turn on", async () => {
    const { refuses } = retiring({ ...FINISHED, "_rollouts/fast.yaml": "rules: [{ from: 2999-01-01 }]\n" });
    expect(await refuses("fast", "--drop")).toContain(
      'features/_rollouts/fast.yaml:1:9: Rule 1 can turn "fast" on.',
    );
  });

  test("deletes whole the rules that require the feature, but not their comments", async () => {
    const { succeeds, read } = retiring({
      ...UNUSED,
      "g.yaml": "",
      "h.yaml": "",
      "_rollouts/g.yaml":
        "rules:\n  # Early.\n  - requires: [quick]\n    percent: 0 # none\n  - percent: 100\n",
      "_rollouts/h.json": '{ "rules": [{ "requires": ["fast", "g"] }] }',
    });
    await succeeds("fast", "--drop");
    expect(read("_rollouts/g.yaml")).toBe("rules:\n  # Early.\n  # none\n  - percent: 100\n");
    expect(read("_rollouts/h.json")).toBe('{ "rules": [] }');
  });

  test("removes an import only if the feature is killed", async () => {
    const { succeeds, refuses, edit, read } = retiring({
      ...UNUSED,
      "g.yaml": "imports: [fast]\noptions: {}\n",
    });
    expect(await refuses("fast", "--drop")).toContain(
      'features/g.yaml:1:11: With "g" requested, shop.steps would change from 2 to 4.',
    );
    edit({ "_rollouts/fast.yaml": "kill: true\n" });
    await succeeds("fast", "--drop");
    expect(read("g.yaml")).toBe("options: {}\n");
  });

  test("refuses to release an experiment that the feature's kill holds back", async () => {
    const { refuses } = retiring({
      ...UNUSED,
      "g.yaml": "imports: [fast]\n",
      "_rollouts/fast.yaml": "kill: true\n",
      "_experiments/e.yaml": "unit: /id\nvariants: [{ name: old }, { name: new, features: [g] }]\n",
    });
    expect(await refuses("fast", "--drop")).toContain(
      'e.yaml:2:1: The kill of "fast" holds back the experiment',
    );
  });

  test("points out the segments and text files that nothing else uses", async () => {
    const { succeeds, read } = retiring(
      {
        ...UNUSED,
        ".optify/config.json": { areConfigurableValuesEnabled: true },
        "fast.yaml":
          "conditions: { segment: staff }\noptions: { m: { $type: Optify.ConfigurableString, base: { file: m.txt } } }\n",
        "_segments/staff.yaml": "members: { jsonPointer: /staff, equals: true }\n",
        "m.txt": "Dear",
      },
      CODE,
    );
    expect((await succeeds("fast", "--drop")).stderr).toBe(
      lines(
        "features/_segments/staff.yaml: note: Nothing else uses this file, so you can delete it.",
        "features/m.txt: note: Nothing else uses this file, so you can delete it.",
      ),
    );
    expect(read("m.txt")).toBe("Dear");
  });

  test("refuses to take away the only definition of a key that code reads", async () => {
    const files = { ...UNUSED, "fast.yaml": "options: { banner: Hi }\n" };
    const { refuses } = retiring(files, { "app.js": 'provider.getOptions("banner", []) ?? "";' });
    expect(await refuses("fast", "--drop")).toContain('features/fast.yaml:1:12: Code names the key "banner"');
  });
});

describe("the proof", () => {
  const STEPS = "options: { shop: { steps: 3 } }\n";

  test("follows the real order of rollouts", async () => {
    const later = retiring({ ...FINISHED, "later.yaml": STEPS, "_rollouts/later.yaml": HALF });
    await later.succeeds("fast", "--adopt");
    const earlier = retiring({ ...FINISHED, "early.yaml": STEPS, "_rollouts/early.yaml": HALF });
    expect(await earlier.refuses("fast", "--adopt")).toContain(
      'features/early.yaml:1:20: With "early" rolled out, shop.steps would change from 2 to 3.',
    );
  });

  test("names the environment, and isn't fooled by a later rollout that only some get", async () => {
    const { refuses } = retiring({
      ...FINISHED,
      "_defaults.prod.yaml": "",
      "_defaults.test.yaml": "",
      "early.yaml": STEPS,
      "later.yaml": STEPS,
      "_rollouts/early.yaml": "rules: [{ environments: [prod] }]\n",
      "_rollouts/later.yaml": HALF,
    });
    expect(await refuses("fast", "--adopt")).toContain(
      "For everybody in prod, shop.steps would change from 2 to 3.",
    );
  });

  test("finds what only a rollout and an importer change together", async () => {
    const files = { "g.yaml": "imports: [fast]\n", "later.yaml": STEPS, "_rollouts/later.yaml": HALF };
    expect(await retiring({ ...FINISHED, ...files }).refuses("fast", "--adopt")).toContain(
      'With "later" rolled out and "g" requested, shop.steps would change from 2 to 3.',
    );
  });

  test("finds what only a kill uncovers", async () => {
    const { refuses } = retiring({
      ...FINISHED,
      "early.yaml": STEPS,
      "later.yaml": "imports: [mask]\n",
      "mask.yaml": STEPS,
      "_rollouts/early.yaml": EVERYBODY,
      "_rollouts/later.yaml": EVERYBODY,
      "_rollouts/mask.yaml": "kill: { conditions: { jsonPointer: /old, equals: true } }\n",
    });
    expect(await refuses("fast", "--adopt")).toContain(
      'With "mask" killed, shop.steps would change from 2 to 3.',
    );
  });

  test("warns of what changes only if code requests two features together", async () => {
    const { succeeds } = retiring({ ...FINISHED, "g.yaml": "imports: [fast]\n", "h.yaml": STEPS });
    expect((await succeeds("fast", "--adopt")).stderr).toContain(
      'warning: With "h" requested and "g" requested, shop.steps would change from 2 to 3.',
    );
  });
});

describe("a name that is still in use", () => {
  const IMPORTING = { ...FINISHED, "fast.yaml": "imports: [base]\n", "base.yaml": "options: { b: 1 }\n" };

  test.each([
    ["src/app.py", "\nif on('Fast'): pass", 'src/app.py:2: Code still names "fast".'],
    ["app.js", 'isEnabled("base")', 'app.js:1: Code still names "base", an import that would move'],
    [
      "tests/a.yaml",
      "features: [fast]\noptions: { b: 1 }",
      'tests/a.yaml:1:12: An expectation file still names "fast".',
    ],
    ["tests/b.yaml", "enabled:\n  base: true", 'tests/b.yaml:2:3: An expectation file still names "base"'],
  ])("in %s stops it, and --force leaves that file alone", async (path, text, message) => {
    const { refuses, succeeds, read } = retiring(IMPORTING, { [path]: text });
    expect(await refuses("fast", "--adopt")).toContain(message);
    expect((await succeeds("fast", "--adopt", "--force")).stderr).toContain(
      message.replace(": ", ": warning: "),
    );
    expect(read(`../${path}`)).toBe(text);
  });

  test("counts only in the paths that are given", async () => {
    const { succeeds, read } = retiring(FINISHED, { "CHANGES.md": "Added `fast`.", "src/app.js": "" });
    await succeeds("fast", "--adopt", "src");
    expect(read("_defaults.yaml")).toContain("steps: 2");
  });

  test("in an experiment stops it, and --force takes the name out", async () => {
    const experiment = "unit: /id\nvariants:\n  - name: old\n  - { name: new, features: [quick] }\n";
    const { refuses, succeeds, read } = retiring({ ...UNUSED, "_experiments/e.yaml": experiment });
    expect(await refuses("fast", "--drop")).toContain('e.yaml:4:29: The experiment "e" still names "fast".');
    await succeeds("fast", "--drop", "--force");
    expect(read("_experiments/e.yaml")).toBe(experiment.replace("quick", ""));
  });
});

describe("not even --force", () => {
  test.each([
    [
      "makes the defaults import a feature that has a kill",
      {
        ...FINISHED,
        "fast.yaml": "imports: [base]\n",
        "base.yaml": "",
        "_rollouts/base.yaml": "kill: true\n",
      },
      "--adopt",
      "can't be killed",
    ],
    [
      "breaks the directory's own schema",
      {
        ...FINISHED,
        ".optify/config.json": { schemaPath: ".optify/own.json" },
        ".optify/own.json": { properties: { options: { maxProperties: 1 } } },
        "fast.yaml": "options: { more: 1 }\n",
      },
      "--adopt",
      "features/_defaults.yaml",
    ],
    [
      "empties a directory",
      { "fast.yaml": "options: { a: 1 }\n" },
      "--drop",
      "neither features nor defaults",
    ],
    [
      "deletes a file that is also read as text",
      {
        ...UNUSED,
        ".optify/config.json": { areConfigurableValuesEnabled: true },
        "g.yaml": "options: { m: { $type: Optify.ConfigurableString, base: { file: fast.yaml } } }\n",
      },
      "--drop",
      'The file "fast.yaml" doesn\'t exist',
    ],
  ])("%s", async (_, files, action, message) => {
    const stderr = await retiring(files).refuses("fast", action, "--force", "--dry-run");
    expect(stderr).toContain("The directory would no longer load.");
    expect(stderr).toContain(message);
  });

  test.each([
    ["toml", "[options.shop]\nsteps = 4\n", "[options.shop]\nsteps = 2\n", (paste) => paste],
    [
      "json5",
      "{ options: { shop: { steps: 4 } } }",
      '// In options.shop:\n"steps": 2,\n',
      (paste) => `{ options: { shop: {\n${paste}} } }`,
    ],
  ])("edits %s, but what it prints can be pasted", async (extension, text, paste, pasted) => {
    const file = `_defaults.${extension}`;
    const { "_defaults.yaml": _, ...files } = FINISHED;
    const { retire, refuses, succeeds, edit } = retiring({ ...files, [file]: text });
    expect(await refuses("fast", "--adopt", "--force")).toContain("only YAML and JSON files can be edited");
    expect((await retire("fast", "--adopt")).stdout).toContain(
      `\nChange this in features/${file}:\n${paste}`,
    );
    edit({ [file]: pasted(paste) });
    await succeeds("fast", "--adopt");
  });
});
