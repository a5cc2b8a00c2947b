import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { lines, project } from "../support/project.js";

/** A repository with `before` committed and `edits` in its work tree. An edit of `undefined` removes the file. */
function edited(before, edits) {
  const subject = project(before).commit();
  for (const [path, content] of Object.entries(edits)) {
    if (content === undefined) rmSync(join(subject.root, "features", path));
    else subject.edit({ [path]: content });
  }
  return subject;
}

const diffOf = (before, edits, ...args) => edited(before, edits).run("diff", "--ref", "HEAD", ...args).stdout;

describe("a whole review", () => {
  const importers = Object.fromEntries(
    ["i1", "i2", "i3", "i4"].map((name) => [`${name}.yaml`, "imports: [base]"]),
  );
  const before = {
    "_defaults.yaml": "options: { k: { a: 0, b: 0, c: 0 } }",
    "_experiments/e.yaml": "unit: /id\ncoverage: 0.1\nvariants: [{ name: v, features: [i1] }]",
    "base.yaml": "options: { k: { a: 1 } }",
    "immune.yaml": "imports: [base]\noptions: { k: { a: 9 } }",
    "gated.yaml": "conditions: { jsonPointer: /os, equals: ios }\noptions: { k: { b: 1 } }",
    "gone.yaml": "options: { k: { b: 7 } }",
    ...importers,
  };
  const edits = {
    "_defaults.yaml": "options: { k: { a: 0, b: 0, c: 5 } }",
    "_experiments/e.yaml": "unit: /id\ncoverage: 0.5\nvariants: [{ name: v, features: [i1] }]",
    "base.yaml": "options: { k: { a: 2 } }",
    "gated.yaml": "conditions: { jsonPointer: /os, equals: web }\noptions: { k: { b: 2 } }",
    "gone.yaml": undefined,
    "new.yaml": "options: { k: { b: 8 } }",
  };

  test("has each change once, with causes before their effects", () => {
    expect(edited(before, edits).run("diff", "--ref", "HEAD")).toEqual({
      status: 0,
      stdout: lines(
        ...["Changed the defaults", "  - k.c: 0", "  + k.c: 5", ""],
        ...["Changed feature base", "  - k.a: 1", "  + k.a: 2", ""],
        ...[
          "Changed feature gated",
          "  as written:",
          '  - conditions.equals: "ios"',
          '  + conditions.equals: "web"',
        ],
        ...["  resolved:", "  - k.b: 1", "  + k.b: 2", ""],
        ...["Removed feature gone", "  - k.b: 7", "  + k.b: 0", ""],
        ...["Added feature new", "  - k.b: 0", "  + k.b: 8", ""],
        ...["Changed experiment e", "  - coverage: 0.1", "  + coverage: 0.5", "  who moves:"],
        "    10% → 50%: 40% of the ids join it, none leaves it, and none changes variant.",
        ...["      v: 10% → 50%", ""],
        ...["Also affects 4 features", "  i1, i2, i3, i4", "  - k.a: 1", "  + k.a: 2", ""],
        "Features: 1 added, 1 removed, 2 changed, 4 affected.",
      ),
      stderr: "",
    });
  });

  test("as Markdown", () => {
    const markdown = diffOf(before, edits, "--format", "markdown");
    expect(markdown).toContain(lines("#### Changed feature `gated`", "", "```diff", "@@ as written @@"));
    expect(markdown).toContain(
      lines(
        "#### Also affects 4 features",
        "",
        "`i1`, `i2`, `i3`, `i4`",
        "",
        "```diff",
        "- k.a: 1",
        "+ k.a: 2",
        "```",
      ),
    );
  });

  test("as JSON, with an entry for each", () => {
    const changes = edited(before, edits).json("diff", "--ref", "HEAD");
    expect(changes.map(({ status, kind, name }) => [status, kind, name].join(" "))).toEqual([
      "changed defaults ",
      ...["changed feature base", "changed feature gated", "removed feature gone", "added feature new"],
      "changed experiment e",
      ...["i1", "i2", "i3", "i4"].map((name) => `affected feature ${name}`),
    ]);
    expect(changes[2]).toEqual({
      kind: "feature",
      name: "gated",
      status: "changed",
      written: [{ path: ["conditions", "equals"], before: "ios", after: "web" }],
      resolved: [{ path: ["k", "b"], before: 1, after: 2 }],
      errors: [],
    });
  });
});

test("comments, layout, key order and the file's format are no difference", () => {
  const before = { "a.yaml": "options: { x: 1, y: 2 }", "README.md": "Old" };
  const edits = {
    "a.yaml": undefined,
    "a.json": '// Moved.\n{ "options": { "y": 2, "x": 1 } }',
    "README.md": "New",
  };
  expect(diffOf(before, edits)).toBe("No differences.\n");
});

test("an edit that matters only beside other features is shown as written", () => {
  const prompt = { template: "<<a>>", values: { a: "A" } };
  const cases = {
    asDefault: [{ k: { a: 1 } }, { k: { a: 2, b: 0 } }, ["k.b"]],
    marker: [
      { k: { a: 1, b: 0 } },
      { k: { $replace: { a: 2, b: 0 } } },
      ["k.b", "k.$replace.a", "k.$replace.b"],
    ],
    deletion: [{}, { k: { z: { $delete: true } } }, ["k.z.$delete"]],
    idleSlot: [{}, { prompt: { values: { a: "B", idle: "C" } } }, ["prompt.values.a", "prompt.values.idle"]],
    fresh: [undefined, { k: { a: 1, b: 0 } }, ["k.b"]],
    plain: [{ k: { a: 1 } }, { list: [1, 3] }, []],
  };
  const side = (index) =>
    Object.fromEntries(
      Object.entries(cases).flatMap(([name, each]) =>
        each[index] ? [[`${name}.json`, { options: each[index] }]] : [],
      ),
    );
  const defaults = { "_defaults.json": { options: { k: { a: 0, b: 0 }, list: [1, 2], prompt } } };
  const changes = edited({ ...defaults, ...side(0) }, side(1)).json("diff", "--ref", "HEAD");
  const shown = changes.map(({ name, written }) => [
    name,
    written.map(({ path }) => path.slice(1).join(".")),
  ]);
  expect(Object.fromEntries(shown)).toEqual(
    Object.fromEntries(Object.entries(cases).map(([name, each]) => [name, each[2]])),
  );
});

test("a change to the defaults reaches the features that build on it, and only those", () => {
  const defaults = (n, word) => ({
    options: {
      n,
      prompt: { template: `${word} <<who>>`, values: { who: "you" } },
      ...(n > 1 && { o: { a: 1 } }),
    },
  });
  const before = {
    ".optify/config.json": { placeholders: true },
    "_defaults.json": defaults(1, "Hi"),
    "slot.json": { options: { prompt: { values: { who: "Ann" } } } },
    "placeholder.json": { options: { copy: "${n}" } },
    "sibling.json": { options: { o: { b: 2 } } },
    "overriding.json": { options: { n: 9, prompt: "Mine" } },
  };
  const changes = edited(before, { "_defaults.json": defaults(2, "Bye") }).json("diff", "--ref", "HEAD");
  expect(changes.filter(({ kind }) => kind === "feature")).toMatchObject([
    { name: "placeholder", status: "affected", resolved: [{ path: ["copy"], before: 1, after: 2 }] },
    {
      name: "slot",
      status: "affected",
      resolved: [{ path: ["prompt"], before: "Hi Ann", after: "Bye Ann" }],
    },
  ]);
});

test("settings, text files, other environments and empty files are all covered", () => {
  const text = { $type: "Optify.ConfigurableString", base: "Unused", arguments: { a: { file: "a.txt" } } };
  const before = {
    ".optify/config.json": { areConfigurableValuesEnabled: true },
    "_defaults.json": { options: { text } },
    "_defaults.prod.yaml": "options: { n: 1 }",
    "_experiments/old.yaml": "unit: /id\nvariants: [{ name: v }]",
    "a.txt": "One",
  };
  const edits = {
    ".optify/config.json": { areConfigurableValuesEnabled: true, inferSlotStrings: false },
    "_defaults.prod.yaml": "options: { n: 2 }",
    "_defaults.test.yaml": "",
    "_experiments/old.yaml": undefined,
    "a.txt": "Two",
    "empty.yaml": "",
  };
  expect(diffOf(before, edits)).toBe(
    lines(
      ...["Changed settings file .optify/config.json", "  + inferSlotStrings: false", ""],
      ...["Changed text file a.txt", '  - "One"', '  + "Two"', ""],
      ...["Changed defaults file _defaults.prod", "  - options.n: 1", "  + options.n: 2", ""],
      ...["Added defaults file _defaults.test", ""],
      ...["Added feature empty", ""],
      ...["Removed experiment old", '  - unit: "/id"', '  - variants: [{"name":"v"}]', "  who moves:"],
      ...["    100% → 0%: all of the ids leave it.", "      v: 100% → 0%", ""],
      "Features: 1 added.",
    ),
  );
});

test("--environment resolves both sides in it, even if it is new", () => {
  const before = { "_defaults.yaml": "options: { n: 1 }", "_defaults.dev.yaml": "" };
  expect(diffOf(before, { "_defaults.prod.yaml": "options: { n: 2 }" }, "--environment", "prod")).toBe(
    lines("Added defaults file _defaults.prod", "", "Changed the defaults", "  - n: 1", "  + n: 2"),
  );
});

test("a change that breaks a feature says so, in place of its values", () => {
  const before = {
    "_defaults.yaml": "options: { k: { a: [], b: 0 } }",
    "a.yaml": "options: { k: { a: { $append: [1] } } }",
  };
  expect(diffOf(before, { "_defaults.yaml": "options: { k: { a: none, b: 0 } }" })).toContain(
    lines(
      "Also affects feature a",
      "  + k can't be read: Can't $append to k.a: the value below it is a string.",
      "",
    ),
  );
});

test("outside values are compared as written", () => {
  const before = {
    ".optify/config.json": { placeholders: true },
    "a.json": { options: { k: "${env:OLD}" } },
  };
  const { runWith } = edited(before, { "a.json": { options: { k: "${env:NEW}" } } });
  expect(runWith({ OLD: "s3cret", NEW: "s3cret" }, "diff", "--ref", "HEAD").stdout).toContain(
    lines('  - k: "${env:OLD}"', '  + k: "${env:NEW}"'),
  );
});
