import { chmodSync, lstatSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lines } from "../../support/project.js";
import { EVERYBODY, retiring, treeOf } from "./support.js";

/** The defaults once they have adopted a feature. Each is `[extension, text]`. */
async function adopted([extension, defaults], [own, feature]) {
  const file = `_defaults.${extension}`;
  const project = retiring({ [file]: defaults, [`f.${own}`]: feature, "_rollouts/f.yaml": EVERYBODY });
  await project.succeeds("f", "--adopt");
  return project.read(file);
}

const yaml = (...each) => ["yaml", lines(...each)];
const json = (...each) => ["json", lines(...each)];

const COMMENTED = yaml(
  "# What the feature is.",
  "options:",
  "  shop:",
  "    # Measured in spring.",
  "    steps: 2 # down from 4",
  "    banner: # for the launch",
  "      text: 'Hello'",
  "      sizes: [0x10, 1.50]",
  "    tags:",
  "      $append:",
  "        - new # last",
);

test.each([
  [
    "YAML keeps its spacing, and takes the options' comments and spellings",
    yaml(
      "# Ours.",
      "options:",
      "    shop:",
      "        steps:   4",
      "        tags:",
      "        - old",
      "",
      "    other: {a:  1}  # as is",
    ),
    COMMENTED,
    lines(
      "# Ours.",
      "options:",
      "    shop:",
      "        # Measured in spring.",
      "        steps:   2 # down from 4",
      "        tags:",
      "        - old",
      "        - new # last",
      "        banner: # for the launch",
      "            text: 'Hello'",
      "            sizes: [0x10, 1.50]",
      "",
      "    other: {a:  1}  # as is",
    ),
  ],
  [
    "JSON keeps its tabs, and gets the comments in its own form",
    json(
      "{",
      '\t"options": {',
      '\t\t"shop": {',
      '\t\t\t"steps": 4, /* ours */',
      '\t\t\t"tags": [',
      '\t\t\t\t"old" // first',
      "\t\t\t]",
      "\t\t}",
      "\t}",
      "}",
    ),
    COMMENTED,
    lines(
      "{",
      '\t"options": {',
      '\t\t"shop": {',
      "\t\t\t// Measured in spring.",
      "\t\t\t// down from 4",
      '\t\t\t"steps": 2, /* ours */',
      '\t\t\t"tags": [',
      '\t\t\t\t"old", // first',
      '\t\t\t\t"new" // last',
      "\t\t\t],",
      '\t\t\t"banner": { // for the launch',
      '\t\t\t\t"text": "Hello",',
      '\t\t\t\t"sizes": [16, 1.5]',
      "\t\t\t}",
      "\t\t}",
      "\t}",
      "}",
    ),
  ],
  [
    "flow style stays on its line, with the comments above",
    yaml("options:", "  shop: { steps: 4, old: 1, tags: [a] } # ours"),
    yaml(
      "options:",
      "  shop:",
      "    old: { $delete: true } # gone",
      "    tags: { $append: [b] }",
      "    text: a, b",
    ),
    lines("options:", "  # gone", '  shop: { steps: 4, tags: [a, b], text: "a, b" } # ours'),
  ],
  [
    "the comments inside a value that is replaced or deleted stay",
    yaml("options:", "  a:", "    b:", "      c: 1 # one", "    d:", "      # two", "      e: 1", "    f: 1"),
    yaml("options:", "  a: { b: 5, d: { $delete: true } }"),
    lines("options:", "  a:", "    b: 5 # one", "    # two", "    f: 1"),
  ],
  [
    "an alias keeps its value when its anchor changes",
    yaml(
      "options:",
      "  a: &base { n: 1, m: 1 }",
      "  b: *base",
      "  c:",
      "    <<: *base",
      "    own: 1",
      "  d: &same [1]",
      "  e: *same",
    ),
    yaml("options: { a: { n: 2 } }"),
    lines(
      "options:",
      "  a: &base { n: 2, m: 1 }",
      "  b:",
      "    n: 1",
      "    m: 1",
      "  c:",
      "    <<: *base",
      "    n: 1",
      "    own: 1",
      "  d: &same [1]",
      "  e: *same",
    ),
  ],
  [
    "a merge key is written out when one of its keys is deleted",
    yaml("x-base: &base { n: 1, m: 1 }", "options:", "  c:", "    <<: *base", "    own: 1"),
    yaml("options: { c: { n: { $delete: true } } }"),
    lines("x-base: &base { n: 1, m: 1 }", "options:", "  c:", "    m: 1", "    own: 1"),
  ],
  [
    "a merge key that holds its own anchor is left alone",
    yaml("options:", "  a:", "    <<: &base", "      n: 1", "    own: 1", "  b: *base"),
    yaml("options: { a: { own: 2 } }"),
    lines("options:", "  a:", "    <<: &base", "      n: 1", "    own: 2", "  b: *base"),
  ],
  [
    "the feature's own aliases are written out, with the comments of their anchors",
    yaml("options:", "  a: &base 1"),
    yaml("x-base: &base", "  n: 2 # shared", "options:", "  b: *base"),
    lines("options:", "  a: &base 1", "  b:", "    n: 2 # shared"),
  ],
  [
    "a block scalar stays one",
    yaml("options:", "  a: old # ours", "  z: 1"),
    yaml("options:", "    a: >-", "        one", "        # two"),
    lines("options:", "  # ours", "  a: >-", "    one", "    # two", "  z: 1"),
  ],
  [
    "a block scalar is quoted where it would swallow a comment",
    yaml("options:", "  a: old", "    # ours", "  z: 1"),
    yaml("options:", "  a: |", "    one"),
    lines("options:", '  a: "one\\n"', "    # ours", "  z: 1"),
  ],
  [
    "text from JSON that YAML would misread is quoted",
    yaml("options:", "  z: 1"),
    json('{ "options": { "a": ["no", "010", "null", "a: b", "{{x}}", "plain text"], "1.10": 1 } }'),
    lines("options:", "  z: 1", '  a: ["no", "010", "null", "a: b", "{{x}}", plain text]', '  "1.10": 1'),
  ],
  [
    "a feature in TOML brings its comments",
    yaml("options:", "  z: 1"),
    ["toml", lines("[options.a]", "# above", 'n = "#1" # beside')],
    lines("options:", "  z: 1", "  a:", "    # above", '    n: "#1" # beside'),
  ],
  [
    "a feature in JSON5 brings its comments",
    yaml("options:", "  z: 1"),
    ["json5", lines("{ options: {", "  /*", "   * one", "   * two", "   */", "  n: '//',", "} }")],
    lines("options:", "  z: 1", "  # one", "  # two", '  n: "//"'),
  ],
  [
    "YAML with only a comment",
    ["yaml", "# Ours."],
    yaml("options:", "  a: 1"),
    lines("# Ours.", "options:", "  a: 1"),
  ],
  ["YAML with an empty mapping", yaml("{}"), yaml("options:", "  a: 1"), lines("options:", "  a: 1")],
  [
    "YAML with empty options",
    yaml("options: # none"),
    yaml("options:", "  a: 1"),
    lines("# none", "options:", "  a: 1"),
  ],
  [
    "YAML without a last line break",
    ["yaml", "options:\n  z: 1"],
    yaml("options: { a: 1 }"),
    "options:\n  z: 1\n  a: 1",
  ],
  [
    "JSON with only a comment",
    json("// Ours."),
    yaml("options: { a: 1 }"),
    lines("// Ours.", "{", '  "options": { "a": 1 }', "}"),
  ],
  [
    "JSON on one line",
    ["json", '{"options":{"a":0}}'],
    yaml("options: { a: 1, b: 2 }"),
    '{"options":{"a":1, "b": 2}}',
  ],
])("%s", async (_, defaults, feature, expected) => {
  expect(await adopted(defaults, feature)).toBe(expected);
});

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");

test.each([
  ["a byte order mark and CRLF", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
  ["CR alone", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
  ["one CRLF among LFs", (text) => Buffer.from(text.replace("\n", "\r\n"))],
  ["UTF-16", utf16],
  ["big-endian UTF-16", (text) => utf16(text).swap16()],
])("a file keeps %s", async (_, encode) => {
  const { root, succeeds } = retiring({
    "_defaults.yaml": encode("# é😀\noptions:\n  a: 1\n"),
    "f.yaml": encode("options:\n  a: 2\n  b: ü # ß\n"),
    "_rollouts/f.yaml": EVERYBODY,
  });
  await succeeds("f", "--adopt");
  const expected = encode("# é😀\noptions:\n  a: 2\n  b: ü # ß\n").toString("latin1");
  expect(treeOf(root)["features/_defaults.yaml"].replace(/^\d+ /, "")).toBe(expected);
});

const FILES = { "f.yaml": "options: { a: 2 }\n", "_rollouts/f.yaml": EVERYBODY };

test.each([0o600, 0o666, 0o444, 0o755])("a file keeps the mode %i", async (mode) => {
  const { root, succeeds } = retiring({ ...FILES, "_defaults.yaml": "options: { a: 1 }\n" });
  chmodSync(join(root, "features/_defaults.yaml"), mode);
  await succeeds("f", "--adopt");
  expect(statSync(join(root, "features/_defaults.yaml")).mode & 0o777).toBe(mode);
});

test("an edit goes through a link, and a deletion takes only the link", async () => {
  const shared = { "shared/d.yaml": "options: { a: 1 }\n", "shared/all.yaml": EVERYBODY };
  const { root, succeeds, read } = retiring({ "f.yaml": FILES["f.yaml"], "_rollouts/.keep": "" }, shared);
  symlinkSync("../shared/d.yaml", join(root, "features/_defaults.yaml"));
  symlinkSync("../../shared/all.yaml", join(root, "features/_rollouts/f.yaml"));
  await succeeds("f", "--adopt");
  expect(lstatSync(join(root, "features/_defaults.yaml")).isSymbolicLink()).toBe(true);
  expect(read("../shared/d.yaml")).toBe("options: { a: 2 }\n");
  expect(read("../shared/all.yaml")).toBe(EVERYBODY);
  expect(treeOf(root)).not.toHaveProperty(["features/_rollouts/f.yaml"]);
});

test("two environments that share a file are edited once", async () => {
  const { root, succeeds, read } = retiring({ ...FILES, "_defaults.prod.yaml": "options: { a: 1, b: 1 }\n" });
  symlinkSync("_defaults.prod.yaml", join(root, "features/_defaults.stage.yaml"));
  await succeeds("f", "--adopt");
  expect(read("_defaults.stage.yaml")).toBe("options: { b: 1 }\n");
});

test("a file that another feature's link leads to isn't deleted, even by force", async () => {
  const { root, refuses } = retiring(FILES);
  symlinkSync("f.yaml", join(root, "features/g.yaml"));
  expect(await refuses("f", "--adopt", "--force")).toContain(
    "features/g.yaml: The directory would no longer load. A link makes this the same file as features/f.yaml",
  );
});

test("a layout that can't be edited is refused, with what to change", async () => {
  const files = {
    "_defaults.yaml": "options: { a: [n: 1] }\n",
    "f.yaml": "options: { a: [{ n: 1, m: 2 }] }\n",
  };
  const { retire, refuses } = retiring({ ...FILES, ...files });
  expect(await refuses("f", "--adopt", "--force")).toContain("can't be edited safely");
  expect((await retire("f", "--adopt")).stdout).toContain('# In options:\n"a": [{"n":1,"m":2}]\n');
});
