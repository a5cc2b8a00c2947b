import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadProviderSync } from "optifold";
import { describe, expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";
import { folded, load, refusal, warningsOf } from "../support/loading.js";

const $type = "Optify.ConfigurableString";
const ON = { configurableValues: true };
const string = (liquid, args) => ({ $type, base: { liquid }, arguments: args });
const fileWith = (k) => `options:\n  k: ${JSON.stringify(k)}`;
const HELLO = string("Hello {{ name }}!", { name: "World" });

test.each([
  [HELLO, "Hello World!"],
  [{ $type, base: "{{ a }}", arguments: { a: "x" } }, "{{ a }}"],
  [string("{{ a }}", { a: "{{ b }} <&>", b: "x" }), "{{ b }} <&>"],
  [string("{{ a }}{{ b }}", { a: { liquid: "{{ b | upcase }}" }, b: "x" }), "Xx"],
  [string("{% if on %}x{% else %}{{ bad }}{% endif %}", { on: "", bad: { liquid: "{{ bad }}" } }), "x"],
  [string("{% if gone %}x{% endif %}{{ gone | default: 'y' }}"), "y"],
  [string("{% assign l = a | split: ',' %}{% for i in l %}[{{ i }}]{% endfor %}", { a: "x,y" }), "[x][y]"],
  [string("{% raw %}{{ a }}{% endraw %} {%- comment %}no{% endcomment %}!"), "{{ a }}!"],
  [string("{% capture c %}{{ a }}{% endcapture %}{% case c %}{% when 'x' %}y{% endcase %}", { a: "x" }), "y"],
  [string("{% liquid\nassign b = a | plus: 1\necho b %}", { a: 1 }), "2"],
  [string("{% assign b = 'x' %}{{ a }}", { a: { liquid: "{{ b }}" }, b: "own" }), "own"],
  [string("{{ size }}{{ valueOf }}{{ constructor }}", { size: "a", valueOf: "b", constructor: "c" }), "abc"],
  [string("{{ '2027-06-30T23:30:00Z' | date: '%B %d %H' }}"), "June 30 23"],
  [string("{{ a }} {{ b }}", { a: HELLO, b: { template: "<<c>>", values: { c: 1 } } }), "Hello World! 1"],
  [{ template: "<<a>>", values: { a: string("<<b>>"), b: 1 } }, "<<b>>"],
])("%j gives %j", (value, expected) => {
  expect(folded([value], ON)).toBe(expected);
});

test.each([
  [[{ arguments: { name: "you" } }], "Hello you!"],
  [[{ arguments: { name: { liquid: "{{ other }}" }, other: "x" } }], "Hello x!"],
  [[{ base: { liquid: "Bye {{ name }}" } }], "Bye World"],
  [[{ base: "plain" }], "plain"],
  [["plain"], "plain"],
  [["plain", { arguments: { name: "you" } }], { arguments: { name: "you" } }],
  [[{ $replace: string("new") }], "new"],
])("the layers %j over a configurable string give %j", (layers, expected) => {
  expect(folded([HELLO, ...layers], ON)).toEqual(expected);
});

test("without the setting it stays a plain object, with a warning that says how to turn it on", () => {
  expect(folded([HELLO])).toEqual(HELLO);
  expect(warningsOf({ "a.yaml": fileWith(HELLO) })).toEqual([
    expect.stringMatching(/^a.yaml:2:3: k stays a plain object.*areConfigurableValuesEnabled/),
  ]);
});

test.each([
  [string("{{ nmae }}", { name: "x" }), 'k uses the unknown variable "nmae".\n  Did you mean "name"?'],
  [string("{{ a }}", { a: null }), 'unknown variable "a"'],
  [string("{{ size }}", { a: "x" }), 'unknown variable "size"'],
  [string("{{ a.constructor }}", { a: "x" }), 'unknown variable "a.constructor"'],
  [string("{{ a }}", { a: { liquid: "{{ b }}" }, b: { liquid: "{{ a }}" } }), 'cycle: "a" -> "b" -> "a"'],
  [string("{{ a | upcase }}", { a: { liqid: "x" } }), 'The argument "a" of k is an object'],
  [string("{{ a }}", { a: [{ b: "x" }] }), "an object can't be written as text"],
  [string("x", "text"), "The arguments of k must be a mapping"],
  [{ $type }, "The base of k is undefined"],
  [{ $type, base: { liqid: "x" } }, "The base of k is an object"],
])("%j is a TEMPLATE error with its place", (value, reason) => {
  const provider = load({ "a.yaml": fileWith(value) }, ON);
  const error = errorOf(() => provider.getOptions("k", ["a"]));
  expect(error).toMatchObject({ code: "TEMPLATE", problems: [{ line: 2 }] });
  expect(error.message).toContain(reason);
});

test.each([
  ["{% if a %}", /not closed/],
  ["{{ a | shout }}", /undefined filter: shout/],
  ["{% include 'package.json' %}", /can't read files/],
  ["{% render 'package.json' %}", /can't read files/],
  ["{% layout 'package.json' %}", /can't read files/],
  ["{% liquid\ninclude 'package.json' %}", /can't read files/],
])("the template %j is refused at load", (liquid, reason) => {
  const lines = refusal({ "a.yaml": fileWith(string(liquid)) }, ON);
  expect(lines).toEqual([expect.stringMatching(reason)]);
  expect(lines[0]).toMatch(/^a.yaml:2:\d+: The Liquid in k.base.liquid isn't valid/);
});

describe("overrides", () => {
  test("supply literal text", () => {
    const overrides = { arguments: { name: "{{ 1 }}" } };
    expect(folded([HELLO], { ...ON, overrides })).toBe("Hello {{ 1 }}!");
  });

  test.each([
    { base: { liquid: "{{ 1 }}" } },
    { base: { file: "a.txt" } },
    { arguments: { name: { liquid: "{{ 1 }}" } } },
    { arguments: { name: string("{{ 1 }}") } },
    { $replace: string("{{ 1 }}") },
  ])("can't supply %j", (overrides) => {
    const error = errorOf(() => folded([HELLO], { ...ON, overrides }));
    expect(error).toMatchObject({ code: "INVALID_OPTIONS", problems: [{ file: "overrides" }] });
  });
});

describe("files", () => {
  const TEXTS = { "t/hello.liquid": "Hi {{ name }}\r\n", "t/name.txt": "\uFEFF{{ literal }}" };

  test("a .liquid file is a template, any other is literal, and both are read at load", () => {
    const k = { $type, base: { file: "t/hello.liquid" }, arguments: { name: { file: "./t/../t/name.txt" } } };
    const root = directory({ ...TEXTS, "deep/a.yaml": fileWith(k) });
    const provider = loadProviderSync(root, ON);
    write(root, { "t/name.txt": "changed" });
    expect(provider.getOptions("k", ["deep/a"])).toBe("Hi {{ literal }}\n");
  });

  test("a partial override may name one, and the later of file and liquid wins", () => {
    const files = {
      ...TEXTS,
      "whole.yaml": fileWith(HELLO),
      "file.yaml": fileWith({ base: { file: "t/hello.liquid" } }),
    };
    const provider = load(files, ON);
    expect(provider.getOptions("k", ["whole", "file"])).toBe("Hi World\n");
    expect(provider.getOptions("k", ["file", "whole"])).toBe("Hello World!");
  });

  test("a key named file is ordinary anywhere else", () => {
    const k = { base: { file: "gone.txt" }, text: string("{{ file }}", { file: "gone.txt" }) };
    expect(folded([k], ON)).toEqual({ base: { file: "gone.txt" }, text: "gone.txt" });
  });

  test("a feature's own directory comes first, and then the others", () => {
    const k = string("{{ a }} {{ b }}", { a: { file: "a.txt" }, b: { file: "b.txt" } });
    const roots = [directory({ "x.yaml": "", "a.txt": "other", "b.txt": "other" })];
    roots.push(directory({ "y.yaml": fileWith(k), "a.txt": "own" }));
    expect(loadProviderSync(roots, ON).getOptions("k", ["y"])).toBe("own other");
  });

  test.each([
    ["gone.txt", /doesn't exist/],
    ["../outside.txt", /outside the feature directory/],
    ["..\\outside.txt", /outside the feature directory/],
    ["TOP/outside.txt", /outside the feature directory/],
    ["link.txt", /leads outside the feature directories/],
    ["up/outside.txt", /leads outside the feature directories/],
    [".env", /under a name that is skipped/],
    ["t", /not a regular file/],
    ["t/bad.liquid", /The Liquid in "t\/bad.liquid" isn't valid/],
  ])("%s is refused at load, in a partial override too", (path, reason) => {
    const top = directory({ "outside.txt": "private", "root/.env": "private", "root/t/bad.liquid": "{{" });
    const partial = { arguments: { name: { file: path.replace("TOP", top) } } };
    const root = write(join(top, "root"), { "a.yaml": fileWith(partial), "b.yaml": fileWith(HELLO) });
    symlinkSync("../outside.txt", join(root, "link.txt"));
    symlinkSync("..", join(root, "up"));
    const lines = refusal(root, ON);
    expect(lines[0]).toMatch(/^(a.yaml:2:\d+|\.env): /);
    expect(lines.join("\n")).toMatch(reason);
  });
});
