import { loadProvider, loadProviderSync } from "optifold";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { directory } from "../support/files.js";
import { load, warningsOf } from "../support/loading.js";
import { fc } from "../support/seeded.js";

const VALUE = { text: "é😀\nb\n", list: [1, 2.5, true] };
const CLEAN = {
  json: `${JSON.stringify({ options: { k: VALUE } }, null, 2)}\n`,
  jsonc: '// Note\n{ "options": { /* k */ "k": { "text": "é😀\\nb\\n", "list": [1, 2.5, true,], }, }, }\n',
  json5: "{\n  options: { k: { text: 'é😀\\n\\\nb\\n', list: [+1, 2.5, true] } }, // Note\n}\n",
  yaml: "options:\n  k:\n    text: |\n      é😀\n      b\n    list: [1, 2.5, true]\n",
  toml: '[options.k]\ntext = """\né😀\nb\n"""\nlist = [1, 2.5, true]\n',
};
const SAVED = {
  "as UTF-8": (text) => text,
  "with a BOM": (text) => `\uFEFF${text}`,
  "as UTF-16 LE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "as UTF-16 BE": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "without a final line break": (text) => text.trimEnd(),
};

describe.each([loadProvider, loadProviderSync])("$name", (loader) => {
  test.each(Object.keys(SAVED))("reads every format saved %s", async (way) => {
    const formats = Object.keys(CLEAN);
    const files = Object.fromEntries(formats.map((each) => [`${each}.${each}`, SAVED[way](CLEAN[each])]));
    const provider = await loader(directory(files));
    expect(formats.map((name) => provider.getOptions("k", [name]))).toEqual(formats.map(() => VALUE));
    expect(provider.warnings).toEqual([]);
  });
});

test.each([
  ["a.json", CLEAN.jsonc],
  ["a.yml", CLEAN.yaml],
  ["a.YAML", CLEAN.yaml],
  ["a.Json", CLEAN.json],
  ["a.TOML", CLEAN.toml],
  ["a.yaml", CLEAN.json],
  ["a.yaml", `---\n${CLEAN.yaml}...\n`],
  ["a.yaml", `${CLEAN.yaml}---`],
  ["a.yaml", `---\n---\n${CLEAN.yaml}---\n# Nothing\n...\n---\n`],
  ["a.yaml", `%YAML 1.2\n---\n${CLEAN.yaml}`],
])("%s may hold %j", (name, text) => {
  expect(load({ [name]: text }).getOptions("k", ["a"])).toEqual(VALUE);
});

test.each([
  ...Object.keys(CLEAN).map((format) => [format, ""]),
  ["json", " \n// Nothing yet\n/* at all */"],
  ["json", "{}"],
  ["json", "\uFEFF"],
  ["yaml", "# Nothing yet\n"],
  ["yaml", "---\n"],
  ["yaml", "metadata:\nimports:\nconditions:\noptions:\n"],
  ["toml", "# Nothing yet"],
])("the %s file %j is a feature that changes nothing", (format, text) => {
  const provider = load({ "_defaults.yaml": "options: { k: 1 }", [`a.${format}`]: text });
  expect(provider.getAllOptions(["a"], { constraints: {} })).toEqual({ k: 1 });
  expect(provider.warnings).toEqual([]);
});

const holding = {
  yaml: (text) => `options:\n  k: ${text}\n`,
  toml: (text) => `[options]\nk = ${text}\n`,
  json: (text) => `{ "options": { "k": ${text} } }`,
  json5: (text) => `{ options: { k: ${text} } }`,
};

test.each([
  ["yaml", "2027-06-30", "2027-06-30"],
  ["yaml", "2027-06-30 10:00:00.50 +02:00", "2027-06-30 10:00:00.50 +02:00"],
  ["yaml", "[yes, No, ON, off, y, n]", ["yes", "No", "ON", "off", "y", "n"]],
  ["yaml", "[True, FALSE, ~, null]", [true, false, null, null]],
  ["yaml", "[12:30, 1_000, 0x1F, 0o17, 1e3, -0]", ["12:30", "1_000", 31, 15, 1000, 0]],
  ["yaml", "{ 01: a, 1.10: b, true: c, null: d }", { "01": "a", "1.10": "b", true: "c", null: "d" }],
  ["yaml", "[!!str 12, !!int '12']", ["12", 12]],
  ["yaml", '{ "<<": 1, b: <<root>> }', { "<<": 1, b: "<<root>>" }],
  ["yaml", "[a: 1, { b }]", [{ a: 1 }, { b: null }]],
  ["toml", "2027-06-30", "2027-06-30"],
  ["toml", "[2027-06-30 10:00:00.50+02:00, 07:32:00]", ["2027-06-30 10:00:00.50+02:00", "07:32:00"]],
  ["toml", "[1_000, 0xff, 0o17, 0b11, -1e3, +0.5]", [1000, 255, 15, 3, -1000, 0.5]],
  ["toml", `{ a.b = 'C:\\', "c.d" = '''it's''' }`, { a: { b: "C:\\" }, "c.d": "it's" }],
  ["json", "[9007199254740991, 9007199254740992, 1e300]", [2 ** 53 - 1, 2 ** 53, 1e300]],
  ["json", '["a: // b", "/* c */", "\\"d\\": 1"]', ["a: // b", "/* c */", '"d": 1']],
  ["json", '["\\ud83d\\ude00\\/\\\\",]', ["😀/\\"]],
  ["json", '{ "constructor": 1, "toString": 2, "": 3 }', { constructor: 1, toString: 2, "": 3 }],
  ["json5", "[-.5, +.5e1, '-.5', /* ' */ -.25]", [-0.5, 5, "-.5", -0.25]],
  [
    "json5",
    "{ true: true, false /* a */ : null /* b */, null: false, NaN: 1, Infinity: 2, null_1: 3 }",
    { true: true, false: null, null: false, NaN: 1, Infinity: 2, null_1: 3 },
  ],
  [
    "yaml",
    `["a rather long text", "it's rather long text", "a rather\\tlong text"]`,
    ["a rather long text", "it's rather long text", "a rather\tlong text"],
  ],
  ["yaml", '|-\n    "a rather long text"', '"a rather long text"'],
  ["json5", "[-0x10, .5, 5., +1e2]", [-16, 0.5, 5, 100]],
  ["json5", "{ $a: 1, é: 2, nullable: 3, Name: 4 }", { $a: 1, é: 2, nullable: 3, Name: 4 }],
  ["json5", "['\\x41\\u00e9\\v\\0', '\\a\\'\"']", ["Aé\v\0", "a'\""]],
])("%s reads %s", (format, text, value) => {
  expect(load({ [`a.${format}`]: holding[format](text) }).getOptions("k", ["a"])).toEqual(value);
});

test("a %YAML 1.1 directive brings back neither booleans nor dates", () => {
  const provider = load({ "a.yaml": "%YAML 1.1\n---\noptions: { k: [no, 2027-06-30] }" });
  expect(provider.getOptions("k", ["a"])).toEqual(["no", "2027-06-30"]);
});

test("TOML's tables and arrays of tables nest", () => {
  const text = "[[options.k]]\nn = 1\n[options.k.sub]\nx = 1\n[[options.k]]\nn = 2\n[[options.k.in]]\ny = 2";
  expect(load({ "a.toml": text }).getOptions("k", ["a"])).toEqual([
    { n: 1, sub: { x: 1 } },
    { n: 2, in: [{ y: 2 }] },
  ]);
});

test("a mapping's own keys win over merge keys, and the first merged mapping over the second", () => {
  const text = `
x-one: &one { a: 1, b: 1, c: 1 }
x-two: &two { <<: *one, c: 2, d: 2 }
options:
  single: { a: 0, <<: *two }
  several: { <<: [*one, *two], b: 0 }
`;
  expect(load({ "a.yaml": text }).getAllOptions(["a"])).toEqual({
    single: { a: 0, b: 1, c: 2, d: 2 },
    several: { a: 1, b: 0, c: 1, d: 2 },
  });
});

test("hundreds of aliases are applied", () => {
  const text = `_item: &item { n: 1 }\noptions:\n  k:\n${"    - *item\n".repeat(500)}`;
  expect(load({ "a.yaml": text }).getOptions("k", ["a"])).toEqual(Array(500).fill({ n: 1 }));
});

test("a leading zero is dropped, with a warning", () => {
  const files = { "a.yaml": "options:\n  zip: 01730\n  fine: [0, 0.5, '01730']" };
  expect(load(files).getOptions("zip", ["a"])).toBe(1730);
  expect(warningsOf(files)).toEqual([
    "a.yaml:2:8: 01730 is read as the number 1730, without its leading zero. Put it in quotes to keep it as text.",
  ]);
});

test("any JSON value comes back from JSON, JSON with a comment, JSON5 and YAML", () => {
  const key = fc.string({ unit: "grapheme", maxLength: 4 }).filter((each) => !/^(\$|<<$)/.test(each));
  const scalar = fc.oneof(fc.string({ unit: "binary" }), fc.string(), fc.integer(), fc.boolean());
  const value = fc.dictionary(key, fc.oneof(scalar, fc.array(scalar)), { noNullPrototype: true });
  fc.assert(
    fc.property(value, (k) => {
      const json = JSON.stringify({ options: { k } });
      const yaml = stringify({ options: { k } }, { defaultStringType: "QUOTE_DOUBLE", lineWidth: 0 });
      const provider = load({ "a.json": json, "b.json": `//\n${json}`, "c.json5": json, "d.yaml": yaml });
      for (const name of "abcd") expect(provider.getOptions("k", [name])).toEqual(k);
    }),
    { numRuns: 100 },
  );
});
