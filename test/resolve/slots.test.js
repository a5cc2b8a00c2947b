import { describe, expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { folded, load } from "../support/loading.js";
import { fc } from "../support/seeded.js";

const $type = "ConfigurableString";
const GREETING = {
  template: "<<root>>",
  values: { root: "Hello <<subject>>!<<end>>", subject: "World", end: "" },
};

test.each([
  [GREETING.template, GREETING.values, "Hello World!"],
  ["{{a}}, {{a}}", { a: "{{b}}", b: "x" }, "x, x"],
  ["<<a>> {{a}}", { a: "x" }, "x {{a}}"],
  ["{{a}} << 1", { a: "<<b>>", b: "x" }, "<<b>> << 1"],
  ["{{a}}: cat <<EOF\nEOF\necho >> log", { a: "x" }, "x: cat <<EOF\nEOF\necho >> log"],
  ["<<wtv<<2>>>>", { 2: "World", wtvWorld: "X" }, "X"],
  ["<<<<a>><<b>>>>", { a: "x", b: "y", xy: "<<a>>!" }, "x!"],
  ["<<no<<a>>>>", { a: "x" }, "<<nox>>"],
  ["<<<1>>>", { 1: "x" }, "<x>"],
  ['{"a":{{{a}}}}', { a: "x" }, '{"a":{x}}'],
  ["<< a >><<a>><<A>><<a b>>", { a: 1, "a b": 2 }, "<< a >>1<<A>>2"],
  ["<<a>>|<<b>>|<<c>>", { b: null, c: "" }, "<<a>>|<<b>>|"],
  ["<<a>> <<b>> <<c>>", { a: 0, b: -1.5, c: false }, "0 -1.5 false"],
  [">> <<a>> << <<a>> <<", { a: "x" }, ">> x << x <<"],
  ["<<constructor>><<__proto__>>", {}, "<<constructor>><<__proto__>>"],
  ["<<a>>", { a: "$& $1 $$" }, "$& $1 $$"],
  ["<<a>>b>>", { a: "<<", b: "x" }, "<<b>>"],
  ["<<a>>", { a: "x", unused: "<<unused>>", list: [] }, "x"],
  ["<<a>>", { a: { template: "{{b}}", values: { b: "inner" } }, b: "outer" }, "inner"],
])("%j with %j gives %j", (template, values, expected) => {
  expect(folded([{ template, values }])).toBe(expected);
});

test.each([
  ["[", "]", "[a[b]] <<b>>", "y <<b>>"],
  ["(*", ".)", "(*b.)", "x"],
  ["%", "%", "%b%%b%", "xx"],
  ["%", "%", "50% of %b% is 5%", "50% of x is 5%"],
  ["$$", "$$", "$$$b$$$", "$x$"],
  ["{{", undefined, "{{b}} <<b>>", "x <<b>>"],
  ["${", "}", "${b}", "x"],
])("the delimiters %s and %s fill %j", (startDelimiter, endDelimiter, template, expected) => {
  expect(folded([{ template, values: { b: "x", ax: "y" }, startDelimiter, endDelimiter }])).toBe(expected);
});

describe("marking", () => {
  test.each([
    { template: "<<a>>" },
    { template: "no slot", values: { a: 1 } },
    { template: "<<>>", values: {} },
    { template: "<<a>>", values: [1] },
    { template: "<<a>>", values: { a: 1 }, subject: "x" },
    { template: "<<a>>", values: { a: 1 }, $type: "Email" },
    { template: "<<a>>", values: { a: 1 }, startDelimiter: "[", endDelimiter: "]" },
  ])("%j stays a plain object", (value) => {
    expect(folded([value])).toEqual(value);
  });

  test("with inferSlotStrings off, only $type marks", () => {
    expect(folded([GREETING], { inferSlotStrings: false })).toEqual(GREETING);
    expect(folded([{ ...GREETING, $type }], { inferSlotStrings: false })).toBe("Hello World!");
  });

  test("slot strings are filled inside arrays and markers", () => {
    expect(folded([[GREETING], { $append: [{ text: GREETING }] }])).toEqual([
      "Hello World!",
      { text: "Hello World!" },
    ]);
  });
});

test.each([
  [[{ values: { subject: "you" } }, { values: { end: "!" } }], "Hello you!!"],
  [[{ template: "{{subject}}" }], "World"],
  [[{ template: "plain" }], "plain"],
  [[{ template: null }], null],
  [[{ values: null }], "<<root>>"],
  [[{ values: { subject: { $delete: true } } }], "Hello <<subject>>!"],
  [[{ $replace: { a: 1 } }], { a: 1 }],
  [["<<subject>>"], "<<subject>>"],
  [["final", { values: { subject: "you" } }, { startDelimiter: "[" }], "final"],
  [["final", { $type, values: { subject: "you" } }], "final"],
  [["first", { values: {} }, "second", { values: {} }], "second"],
  [["final", { values: { a: 1 } }, { template: "<<a>><<b>>", values: { b: 2 } }], "<<a>>2"],
  [["final", { other: 1 }], { other: 1 }],
  [[5, { values: { a: 1 } }], { values: { a: 1 } }],
])("the layers %j over a slot string give %j", (layers, expected) => {
  expect(folded([GREETING, ...layers])).toEqual(expected);
});

test("values that come before their template are kept, but plain text never shields itself", () => {
  expect(folded([{ values: { a: 1 } }, { template: "<<a>><<b>>", values: { b: 2 } }])).toBe("12");
  expect(folded(["text", { values: { a: 1 } }])).toEqual({ values: { a: 1 } });
});

describe("overrides", () => {
  test.each([
    [[GREETING], { values: { subject: "<<end>>" } }, "Hello <<end>>!"],
    [[GREETING], { template: "<<subject>>" }, "<<subject>>"],
    [[GREETING], "final", "final"],
    [[GREETING, "final"], { values: { subject: "you" } }, "final"],
    [[1], GREETING, GREETING],
  ])("on %j, %j gives %j", (layers, overrides, expected) => {
    expect(folded(layers, { overrides })).toEqual(expected);
  });

  test("any text from them comes back as it is", () => {
    const text = fc.string({ unit: fc.constantFrom("<<", ">>", "<", ">", "end", "root", "${", "}", "\0") });
    fc.assert(
      fc.property(text, (subject) => {
        const settings = { placeholders: true, overrides: { values: { subject } } };
        expect(folded([GREETING], settings)).toBe(`Hello ${subject}!`);
      }),
    );
  });
});

test.each([
  [{ template: "<<a>>", values: { a: "<<a>>" } }, 'form a cycle: "a" -> "a"'],
  [{ template: "<<a>>", values: { a: "<<b>>", b: "<<c>>", c: "<<b>>" } }, 'cycle: "b" -> "c" -> "b"'],
  [{ template: "<<a>>", values: { a: { b: 1 } } }, "k.values.a is an object, which can't be written as text"],
  [{ $type, values: {} }, "k has no template"],
  [{ $type, template: [] }, "k.template is an array"],
  [{ $type, template: "x", values: "y" }, "k.values must be a mapping, not a string"],
  [{ $type, template: "x", startDelimiter: "" }, "k.startDelimiter must be a string that isn't empty"],
])("%j is a TEMPLATE error", (value, reason) => {
  const error = errorOf(() => folded([value]));
  expect(error.code).toBe("TEMPLATE");
  expect(error.message).toContain(reason);
});

test("an error names the file and line of the value at fault", () => {
  const provider = load({
    "_defaults.json": { options: { k: GREETING } },
    "a.yaml": "options:\n  k:\n    values:\n      subject: [1]",
  });
  expect(errorOf(() => provider.getOptions("k", ["a"])).problems).toMatchObject([
    { file: expect.stringMatching(/a\.yaml$/), line: 4, path: ["k", "values", "subject"] },
  ]);
});
