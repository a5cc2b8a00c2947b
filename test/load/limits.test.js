import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { createProvider } from "optifold";
import { describe, expect, test } from "vitest";
import { entries, past, readCapped } from "../support/capped.js";
import { directory } from "../support/files.js";
import { load, refusal } from "../support/loading.js";

const MIB = 2 ** 20;
const read = (files, settings) => readCapped({ from: directory(files), settings });
const refused = (limit) => past("INVALID_FEATURES", limit);
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

describe("16 MiB for one file", () => {
  const padded = (size) => ({ "_defaults.json": '{"options":{"k":1}}'.padEnd(size) });

  test("a file of that size loads, and one more byte is refused", () => {
    expect(read(padded(16 * MIB))).toEqual({ length: 1 });
    expect(read(padded(16 * MIB + 1))).toEqual(refused("16 MiB for one file"));
  });

  test("it holds for a text file", () => {
    const k = { $type: "Optify.ConfigurableString", base: { file: "a.txt" } };
    const files = { "_defaults.json": { options: { k } }, "a.txt": "x".repeat(16 * MIB + 1) };
    expect(read(files, { configurableValues: true })).toEqual(refused("16 MiB for one file"));
  });

  test("it holds for text that aliases repeat", () => {
    const text = `_a: &a ${"x".repeat(MIB)}\noptions: { k: [${"*a, ".repeat(16)}] }`;
    expect(read({ "_defaults.yaml": text })).toEqual(refused("16 MiB for one file"));
  });
});

describe("128 levels of nesting", () => {
  // The file itself and its options are the first two levels.
  const brackets = (levels) => "[".repeat(levels - 2) + "]".repeat(levels - 2);

  describe.each([
    ["json", "brackets", 1e6, (levels) => `{"options":{"k":${brackets(levels)}}}`],
    ["toml", "brackets", 1e6, (levels) => `options.k = ${brackets(levels)}`],
    ["toml", "dots", 3e6, (levels) => `options.k${".a".repeat(levels - 2)} = 1.5`],
    ["yaml", "brackets", 1e6, (levels) => `options: { k: ${brackets(levels)} }`],
    ["yaml", "dashes", 1e6, (levels) => `options:\n k:\n  ${"- ".repeat(levels - 2)}1`],
    ["yaml", "indents", 3000, (levels) => `options:\n${lines(levels - 1, (i) => `${" ".repeat(i + 1)}k:`)}`],
  ])("in %s, by %s", (format, _, many, text) => {
    const files = (levels) => ({ [`_defaults.${format}`]: text(levels) });

    test("the limit is exact", () => {
      expect(load(files(128)).getOptions("k", [])).toBeTypeOf("object");
      expect(refusal(files(129))).toEqual([expect.stringContaining("128 levels of nesting")]);
    });

    test("far more is refused in a small heap", () => {
      expect(read(files(many))).toEqual(refused("128 levels of nesting"));
    });
  });

  test.each([
    ["conditions", `conditions: ${"{ not: ".repeat(127)}{ jsonPointer: /a, equals: 1 }${" }".repeat(127)}`],
    ["aliases", `_0: &a0 []\n${lines(127, (i) => `_${i + 1}: &a${i + 1} [*a${i}]`)}`],
    ["explicit keys", "? ".repeat(3e6)],
  ])("it holds for %s", (_, text) => {
    expect(read({ "a.yaml": text })).toEqual(refused("128 levels of nesting"));
  });
});

describe("1,000,000 values", () => {
  // The file itself, its options and the array are the first three values.
  const zeros = (values) => `[${"0,".repeat(values - 4)}0]`;

  test("a file of that many loads, and one more is refused", () => {
    const files = (values) => ({ "_defaults.json": `{"options":{"k":${zeros(values)}}}` });
    expect(read(files(1e6))).toEqual({ length: zeros(1e6).length });
    expect(read(files(1e6 + 1))).toEqual(refused("1,000,000 values"));
  });

  const laughs = lines(30, (i) => `_${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`);
  const merges = lines(1500, (i) => `_${i + 1}: &a${i + 1} { <<: *a${i}, k${i}: 1 }`);

  test.each([
    ["a.json5", "an array", `{options:{k:${zeros(1e6 + 1)}}}`],
    ["a.toml", "an array", `[options]\nk = ${zeros(1e6 + 1)}`],
    ["a.yaml", "a flow sequence", `options: { k: ${zeros(1e6 + 1)} }`],
    ["a.yaml", "a block sequence", `options:\n k:\n${" - 0\n".repeat(1e6 - 2)}`],
    ["a.yaml", "keys without values", `{${"a,".repeat(1e6)}}`],
    ["a.yaml", "nested aliases", `_0: &a0 []\n${laughs}`],
    ["a.yaml", "merge keys", `_0: &a0 {}\n${merges}`],
  ])("%s is refused for %s", (name, _, text) => {
    expect(read({ [name]: text })).toEqual(refused("1,000,000 values"));
  });
});

describe("100,000 files", () => {
  test("links that fork and meet again are refused", () => {
    const root = directory(entries(31, (i) => [`d${i}/a.yaml`, ""]));
    for (let i = 0; i < 30; i++)
      for (const name of "xy") symlinkSync(`../d${i + 1}`, join(root, `d${i}`, name));
    expect(readCapped({ from: root })).toEqual(refused("100,000 files"));
  });

  test("the limit is exact", () => {
    const root = directory({
      ...entries(999, (i) => [`many/${i}.txt`, ""]),
      "_defaults.toml": "options.k = 1",
    });
    for (let i = 0; i < 99; i++) symlinkSync("many", join(root, `link${i}`));
    for (let i = 0; i < 99; i++) symlinkSync("many/0.txt", join(root, `${i}.txt`));
    expect(readCapped({ from: root })).toEqual({ length: 1 });
    symlinkSync("many/0.txt", join(root, "last.txt"));
    expect(readCapped({ from: root })).toEqual(refused("100,000 files"));
  });

  test("loops of links add nothing", () => {
    const root = directory({ "_defaults.yaml": "options: { k: 1 }" });
    for (const name of "abcdefgh") symlinkSync(".", join(root, name));
    expect(readCapped({ from: root })).toEqual({ length: 1 });
  });

  test("it holds for features in memory", () => {
    const from = { features: entries(100_001, (i) => [`f${i}`, {}]) };
    expect(readCapped({ from })).toEqual(past("LIMIT", "100,000 files"));
  });
});

describe("1,000 levels of imports", () => {
  // Each rung imports the two below it, so the paths through the ladder multiply.
  const ladder = (depth) => {
    const rung = (i) => [`f${i}`, { imports: [i - 1, i - 2].filter((n) => n >= 0).map((n) => `f${n}`) }];
    const features = { ...entries(depth + 1, rung), f0: { options: { k: 1 } } };
    return { from: { features }, names: [`f${depth}`] };
  };

  test("a ladder of that depth is read", () => {
    expect(readCapped(ladder(1000))).toEqual({ length: 1 });
  });

  test.each([1001, 20_000])("one of %i is refused", (depth) => {
    expect(readCapped(ladder(depth))).toEqual(refused("1,000 levels of imports"));
  });

  test("a feature may import nearly as many features as there can be", () => {
    const parts = entries(99_999, (i) => [`f${i}`, { options: { k: i } }]);
    const features = { ...parts, all: { imports: Object.keys(parts) } };
    expect(createProvider({ features }).getOptions("k", ["all"])).toBe(99_998);
  });

  test("a long ladder whose every rung closes a cycle gives a short error", () => {
    const features = entries(20_000, (i) => [`f${i}`, { imports: [`f${(i + 1) % 20_000}`, "f0"] }]);
    const { code, message } = readCapped({ from: { features } });
    expect(code).toBe("INVALID_FEATURES");
    expect(message).toContain("The imports form a cycle: f0 -> f1 -> f2");
    expect(message.length).toBeLessThan(MIB);
  });
});

test("JSON5 that is cut off after a backslash is refused, and doesn't hang", () => {
  expect(read({ "a.json5": '{ a: "\\' }).message).toMatch(/a.json5:1:8: .*Unexpected end of input/);
});
