import { describe, expect, test } from "vitest";
import { entries, past, readCapped } from "../support/capped.js";

const MIB = 2 ** 20;
const LENGTH = past("LIMIT", "16 MiB for one rendered string");
const NESTING = past("LIMIT", "128 levels of nesting");
const VALUES = past("LIMIT", "1,000,000 values");
const SETTINGS = { configurableValues: true, placeholders: { onMissing: "throw" } };
const read = (k, others) => readCapped({ from: { defaults: { k, ...others } }, settings: SETTINGS });

/** `v0` is made from `v1`, and so on, down to `last`. */
const chain = (count, link, last) => ({
  ...entries(count, (i) => [`v${i}`, link(`v${i + 1}`)]),
  [`v${count}`]: last,
});

describe("requests", () => {
  const from = { features: { a: { options: { k: 1 } } } };

  test("may name 1,000 features, and no more", () => {
    expect(readCapped({ from, names: Array(1000).fill("a") })).toEqual({ length: 1 });
    expect(readCapped({ from, names: Array(1001).fill("a") })).toEqual(past("LIMIT", "1,000 names"));
  });

  test.each([
    ["a cycle", "const k = {}; k.a = k; k.b = [k]; ({ k })", NESTING],
    ["129 levels", "({ k: JSON.parse('['.repeat(128) + ']'.repeat(128)) })", NESTING],
    ["a part that is doubled", "let k = []; for (let i = 0; i < 60; i++) k = [k, k]; ({ k })", VALUES],
  ])("can't have overrides with %s", (_, overrides, expected) => {
    expect(readCapped({ from, overrides })).toEqual(expected);
  });

  test.each([
    "({ k: new Array(1e9) })",
    "({ ['k'.repeat(1e6)]: Array(1e5).fill(JSON.parse('{ \"__proto__\": 1 }')) })",
  ])("get a short error for the many faults of %s", (overrides) => {
    const { code, message } = readCapped({ from, overrides });
    expect(code).toBe("INVALID_OPTIONS");
    expect(message.length).toBeLessThan(MIB);
  });
});

describe("slot strings", () => {
  test("make 100,000 replacements, and no more", () => {
    const slots = (count) => ({ template: "<<a>>".repeat(count), values: { a: "x" } });
    expect(read(slots(100_000))).toEqual({ length: 100_002 });
    expect(read(slots(100_001))).toEqual(past("LIMIT", "100,000 slot replacements"));
  });

  test("make 16 MiB, and no more", () => {
    const slots = (end) => ({ template: "<<a>>".repeat(16) + end, values: { a: "x".repeat(MIB) } });
    expect(read(slots(""))).toEqual({ length: 16 * MIB + 2 });
    expect(read(slots("!"))).toEqual(LENGTH);
  });

  test.each([
    ["double nothing", chain(60, (v) => `<<${v}>><<${v}>>`, ""), past("LIMIT", "100,000 slot replacements")],
    ["double text", chain(15, (v) => `<<${v}>><<${v}>>`, "x".repeat(MIB)), LENGTH],
    ["form a chain of 129", chain(128, (v) => `<<${v}>>`, "x"), NESTING],
    ["nest 129 names", { v0: `${"<<".repeat(129)}a${">>".repeat(129)}`, a: "a" }, NESTING],
  ])("stop when values %s", (_, values, expected) => {
    expect(read({ template: "<<v0>>", values })).toEqual(expected);
  });

  test("pass over a million stray delimiters", () => {
    const template = `${">".repeat(1e6)}<<a>>${"<".repeat(1e6)}`;
    expect(read({ template, values: { a: "x" } })).toEqual({ length: 2e6 + 3 });
  });
});

test.each([
  ["double text", chain(60, (v) => `\${${v}}\${${v}}`, "x"), LENGTH],
  ["double an array", chain(40, (v) => [`\${${v}}`, `\${${v}}`], 1), VALUES],
  ["double nothing", chain(60, (v) => `\${${v}}\${${v}}`, ""), { length: 2 }],
  ["form a chain of 129", chain(128, (v) => `\${${v}}`, 1), NESTING],
  [
    "nest 129 defaults",
    { v0: `${"${a:b?".repeat(129)}x${"}".repeat(129)}` },
    past("INVALID_FEATURES", "128 levels of nesting"),
  ],
])("placeholders that %s stay within a small heap", (_, options, expected) => {
  expect(read("${v0}", options)).toEqual(expected);
});

describe("Liquid", () => {
  const render = (liquid, args) =>
    read({ $type: "Optify.ConfigurableString", base: { liquid }, arguments: args });
  const loop = (count, body) => `{% for i in (1..${count}) %}${body}{% endfor %}`;
  const TIME = past("LIMIT", "1 s for one Liquid render");
  const BIG = { big: "x".repeat(MIB) };
  const each = (body) => `{% for item in list %}${body}{% endfor %}`;
  const list = Array(300).fill(0);

  test.each([
    ["a runaway loop", each(each(each(each("")))), { list }, TIME],
    [
      "arguments that are slow only together",
      Object.keys(entries(2000, (i) => [`{{ a${i} }}`, 0])).join(""),
      { list, ...entries(2000, (i) => [`a${i}`, { liquid: each(each("")) }]) },
      TIME,
    ],
    ["a huge range", loop(1e9, ""), {}, VALUES],
    ["huge output", `${loop(16, "{{ big }}")}!`, BIG, LENGTH],
    ["a doubling capture", loop(60, "{% capture big %}{{ big }}{{ big }}{% endcapture %}"), BIG, LENGTH],
    ["a doubling filter", loop(60, "{% assign big = big | append: big %}"), BIG, LENGTH],
    ["a doubling array", `${loop(60, "{% assign a = a | push: a %}")}{{ a }}`, { a: [] }, VALUES],
    [
      "a doubled array in a filter",
      `${loop(60, "{% assign a = a | unshift: a %}")}{{ a | join }}`,
      { a: [] },
      VALUES,
    ],
    [
      "an array doubled by grouping",
      `${loop(60, '{% assign a = a | group_by_exp: "x", "a" %}')}{{ a | json }}`,
      { a: [0] },
      VALUES,
    ],
    [
      "a slow chain of filters",
      `{{ list${' | where_exp: "x", "list contains x"'.repeat(2000)} | size }}`,
      { list: [...Array(3000).keys()] },
      TIME,
    ],
    ["doubling arguments", "{{ v0 }}", chain(60, (v) => ({ liquid: `{{ ${v} }}{{ ${v} }}` }), "x"), LENGTH],
    ["a chain of 129 arguments", "{{ v0 }}", chain(128, (v) => ({ liquid: `{{ ${v} }}` }), "x"), NESTING],
  ])("stops %s", (_, liquid, args, expected) => {
    expect(render(liquid, args)).toEqual(expected);
  });

  test("parses a template of 300,000 tokens", () => {
    expect(render(`{% if false %}${"{{ 1 }} ".repeat(150_000)}{% endif %}x`)).toEqual({ length: 3 });
  });
});
