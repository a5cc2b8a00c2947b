import { loadProvider, loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory } from "../support/files.js";
import { load, refusal, warningsOf } from "../support/loading.js";

const QUOTES = /Put it in quotes/;

test.each([
  ["a.yaml", Buffer.from("options:\n  k: café", "latin1"), "2:1", /encoding isn't UTF-8/],
  ["a.json", Buffer.from("{}", "utf16le"), undefined, /UTF-16 without a byte order mark/],
  ["a.json", Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0]), undefined, /UTF-32/],
  ["a.json", Buffer.from([0xfe, 0xff, 0]), undefined, /isn't valid UTF-16/],

  ["a.json", '{"options":\n{"k": 9007199254740993}}', "2:7", QUOTES],
  ["a.json", '{"options":\n{"k": [-12345678901234567890]}}', "2:8", QUOTES],
  ["a.json", '{"options":\n{"k": 1234567890123456768}}', "2:7", QUOTES],
  ["a.json5", "{options:\n{k: 0x20000000000001}}", "2:5", QUOTES],
  ["a.yaml", "options:\n  k: 9007199254740993", "2:6", QUOTES],
  ["a.toml", "[options]\nk = 9_007_199_254_740_993", "2:5", QUOTES],
  ["a.json", '{"options":\n{"k": 1e999}}', "2:2", QUOTES],
  ["a.json5", "{options:\n{k: -Infinity}}", "2:2", QUOTES],
  ["a.json5", "{options:\n{k: NaN}}", "2:2", QUOTES],
  ["a.yaml", "options:\n  k: .inf", "2:3", QUOTES],
  ["a.yaml", "options:\n  k: .nan", "2:3", QUOTES],
  ["a.toml", "[options]\nk = -inf", "2:1", QUOTES],
  ["a.toml", "[options]\nk = nan", "2:1", QUOTES],
  ["a.yaml", "options:\n  k: !Ref other", "2:6", QUOTES],
  ["a.yaml", "options:\n  k: !Join [a, b]", "2:6", QUOTES],
  ["a.yaml", "options:\n  k: !!binary aGk=", "2:6", QUOTES],
  ["a.yaml", "options:\n  k: !!set { a }", "2:6", QUOTES],

  ["a.json", '{"options": {"k": 1,\n"k": 2}}', "2:1", /"k" is a duplicate/],
  ["a.json", '{"options": {"k": 1,\n"\\u006b": 2}}', "2:1", /"k" is a duplicate/],
  ["a.json5", "{options: {k: 1,\n'k': 2}}", "2:1", /"k" is a duplicate/],
  ["a.yaml", "options:\n  1: a\n  '1': b", "3:3", /"1" is a duplicate/],
  ["a.toml", "[options]\nk = 1\nk = 2", "3:1", /duplicate/],
  ["a.toml", "[options]\n[options]", "2:2", /duplicate/],
  ["a.yaml", "options: {}\n---\noptions: {}", "2:1", /several YAML documents/],
  ["a.json", '{"options":\n{"__proto__": {"x": 1}}}', "2:2", /__proto__ is not allowed/],
  ["a.json5", "{options:\n{__proto__: {x: 1}}}", "2:2", /__proto__ is not allowed/],
  ["a.yaml", "options:\n  __proto__: { x: 1 }", "2:3", /__proto__ is not allowed/],
  ["a.toml", "\n[options.__proto__]\nx = 1", "2:1", /__proto__ is not allowed/],

  ["a.yaml", "options:\n  template: {{root}}", "2:13", /Put it in quotes: "\{\{root\}\}"/],
  ["a.yaml", "options:\n  template: {{a}} and {{b}}", "2:19", QUOTES],
  ["a.yaml", "options:\n  k: *.txt", "2:6", /has no anchor.*quotes/],
  ["a.yaml", "options:\n  k: &x [*x]", "2:10", /inside its own anchor/],
  ["a.yaml", "options:\n  <<: 1", "2:7", /<< can only merge a mapping/],
  ["a.yaml", "options:\n  [a]: 1", "2:3", /A key must be text/],
  ["a.yaml", "options:\n\tk: 1", "2:1", /isn't valid YAML: Tabs/],
  ["a.json", '{"options": {"a": 1\n"b": 2}}', "2:1", /isn't valid JSON.*missing comma/],
  ["a.json", '{"options":\n{“a”: 1}}', "2:2", /isn't valid JSON/],
  ["a.json", '{"options":\n{"zip": 01730}}', "2:9", QUOTES],
  ["a.json", '{"options":\n{"k": NaN}}', "2:7", QUOTES],
  ["a.yaml", "```yaml\noptions: {}\n```", "1:1", /Markdown code fence/],
  ["a.yaml", "options:\n  a:\u00A01\n  b: 2", "2:3", /no-break space/],
  ["a.yaml", "options:\n  a:\n  \u00A0\u00A0b: 2", "3:3", /no-break space/],
  ["a.json", "{}\n{}", "2:1", /isn't valid JSON/],
  ["a.toml", "[options]\nk = text", "2:5", /isn't valid TOML/],
  ["a.toml", "[options]\nk\u00A0= 1", "2:2", /no-break space \(U\+00A0\)/],
  ["a.toml", "[options]\nk =\u00A01", "2:4", /no-break space/],
  ["a.json", '{"options":\u200B{}}', "1:12", /Remove the zero-width space/],
  ["a.yaml", "{a: 1}: x", "1:1", /A key must be text/],
  ["a.yaml", "options:\n  v: !Ref bucket", "2:6", /!Ref\. Put it in quotes if the tag is part of the text/],
  ["a.yaml", "options: {}\n---\n---\na: 1", "3:1", /several YAML documents/],
  ["_rollouts/a.yaml", "kill:true", "1:1", /Put a space after the colon of "kill:"/],
  ["_rollouts/a.yaml", "kill = true", "1:1", /write "kill: " in place of "kill ="/],
  ["_rollouts/a.yaml", "- percent: 5", "1:1", /Put the list under "rules"/],
  ["_segments/a.yaml", "- user-1", "1:1", /Put the list in a test under "members"/],
  ["a.json", "[1]", "1:1", /must hold a mapping, not an array/],
  ["a.yaml", "just text", "1:1", /must hold a mapping, not a string/],

  ["a.yaml", "option: { k: 1 }", "1:1", /Did you mean "options"/],
  ["a.yaml", "imports: []\nOptions: { k: 1 }", "2:1", /Did you mean "options"/],
  ["a.yaml", "options: {}\ncondition: {}", "2:1", /Did you mean "conditions"/],
  ["a.yaml", "myConfig: { k: 1 }", "1:1", /"myConfig" is unknown. Move it under "options"/],
  ["a.yaml", "options: [1]", "1:1", /options must be of type object or null, not an array/],
  ["a.yaml", "imports: base", "1:1", /imports must be of type array.*For example/],
  ["a.yaml", "metadata:\n  aliases: B", "2:3", /metadata.aliases must be.*For example: \["B"\]/],
  ["a.yaml", "metadata:\n  aliases: [A1, 2]", "2:17", /aliases\[1\] must be of type string/],
  ["a.yaml", "metadata:\n  isPersistent: yes", "2:3", /must be of type boolean/],
])("%s holding %j is refused", (name, content, place, reason) => {
  const lines = refusal({ "other.json": "{}", [name]: content });
  expect(lines).toEqual([expect.stringMatching(reason)]);
  expect(lines[0].split(": ")[0]).toBe(place ? `${name}:${place}` : name);
  expect({}.x).toBeUndefined();
});

test.each(['{"options": {\n"k": 1', '{"options": {\n"k":', '{"options": {\n"k": "a', '{"options":\n[1,'])(
  "the cut-off JSON %j is reported at its end",
  (text) => {
    expect(refusal({ "a.json": text })).toEqual([
      expect.stringMatching(/^a.json:2:\d+: This isn't valid JSON/),
    ]);
  },
);

test("a string that the TOML parser can't take is not blamed on nesting", () => {
  expect(refusal({ "a.toml": `options.k = "${"x".repeat(1_000_000)}"` })).toEqual([
    expect.stringMatching(/too long for the TOML parser.*JSON or YAML/),
  ]);
});

test("notes pass at the top level, and another key is a warning beside options", () => {
  const text = "$schema: x\n_note: 1\nx-team: 1\nmetadata: { ticket: 1 }\noptions: { k: 1 }\nversion: 2";
  expect(warningsOf({ "a.yaml": text })).toEqual([
    expect.stringMatching(/^a.yaml:6:1: The top-level key "version" is unknown/),
  ]);
});

test("a no-break space that hides a key or an item is a warning, and one in prose is not", () => {
  const text = "options:\n  a:\n    b:\u00A01\n  c:\n    -\u00A0x\n  d: 5\u00A0km\n  e: 'f:\u00A01'";
  expect(warningsOf({ "a.yaml": text })).toEqual([
    expect.stringMatching(/^a.yaml:3:5: .*no-break space/),
    expect.stringMatching(/^a.yaml:5:5: .*no-break space/),
  ]);
});

test("a bestBeforeDate that isn't a date is a warning", () => {
  expect(warningsOf({ "a.yaml": "metadata:\n  bestBeforeDate: 2027-02-30" })).toEqual([
    expect.stringMatching(/^a.yaml:2:3: .*never expires/),
  ]);
});

test.each([
  ["no", "false"],
  ["Off", "false"],
  ["YES", "true"],
  ["on", "true"],
])("a bare %s is refused where another file has a boolean", (word, meant) => {
  const files = { "a.yaml": `options:\n  k: { on: ${word} }`, "b.json": { options: { k: { on: true } } } };
  expect(refusal(files)).toEqual([
    `a.yaml:2:8: k.on is the text "${word}" here, but a boolean in b.json. Write ${meant}, or put ${word} in quotes if you mean the text.`,
  ]);
});

test("a bare word is checked through an alias and $replace, and against the defaults setting", () => {
  const files = { "a.yaml": "_word: &word no\noptions:\n  k: { $replace: { flag: *word } }" };
  expect(refusal(files, { defaults: { k: { flag: true } } })).toEqual([
    expect.stringMatching(/^a.yaml:3:.*a boolean in the defaults setting/),
  ]);
});

test.each(['"no"', "!!str no"])("%s is text, even over a boolean", (text) => {
  const provider = load({ "_defaults.yaml": "options: { k: true }", "a.yaml": `options: { k: ${text} }` });
  expect(provider.getOptions("k", ["a"])).toBe("no");
});

test("a load reports all its problems at once, in order, and the same whether sync or async", async () => {
  const root = directory({
    "z.yaml": "imports: [missing, broken]\noptions:\n  k: { $delete: 1 }",
    "broken.json": "{,}",
    "m/n.toml": "option = 1",
  });
  const error = errorOf(() => loadProviderSync(root));
  expect(error.problems.map(({ file, line }) => [file, line])).toEqual([
    [`${root}/broken.json`, 1],
    [`${root}/m/n.toml`, 1],
    [`${root}/z.yaml`, 1],
    [`${root}/z.yaml`, 3],
  ]);
  expect(error.problems[3]).toEqual({
    message: "$delete takes true, not a number.",
    file: `${root}/z.yaml`,
    line: 3,
    column: 8,
    path: ["options", "k", "$delete"],
    hint: "Write { $delete: true }.",
  });
  expect(error.message).toContain(`${root}/z.yaml:3:8: $delete takes true, not a number.\n  Write {`);
  expect((await rejectionOf(loadProvider(root))).message).toBe(error.message);
});

test("a file's name can't forge a line of a log, or steer a terminal", () => {
  const root = directory({ "a\n\u001b[2J.json": "{}", "a\n\u001b[2J.yaml": "[" });
  const { message, problems } = errorOf(() => loadProviderSync(root));
  expect(message).toContain("a\\u000a\\u001b[2J.yaml:1:");
  expect(message.replaceAll(`\n${root}`, "").replaceAll("\n  ", "")).not.toMatch(/\p{Cc}/u);
  expect(problems.map(({ file }) => file)).toContain(`${root}/a\n\u001b[2J.yaml`);
});

test("a key in braces that lacks the space after its colon is a warning", () => {
  expect(warningsOf({ "a.yaml": "options: { k: {a:1} }" })).toEqual([
    'a.yaml:1:16: "a:1" is read as a key without a value. Put a space after the colon of "a:".',
  ]);
});
