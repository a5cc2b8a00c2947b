import { createProvider } from "optifold";
import { describe, expect, test } from "vitest";
import { errorOf } from "../support/errors.js";

function providerFor(input, pipes, own) {
  const defaults = { input, value: `\${input | ${pipes}}` };
  return createProvider({ defaults }, { placeholders: { pipes: own } });
}

function piped(input, pipes, own) {
  return providerFor(input, pipes, own).getOptions("value", []);
}

test.each([
  ["int", "42", 42],
  ["int", " -7\n", -7],
  ["int", "007", 7],
  ["int", "-0", 0],
  ["int", 3, 3],
  ["double", "1.5", 1.5],
  ["double", "-.5e2", -50],
  ["bool", "TRUE", true],
  ["bool", "yes", true],
  ["bool", 1, true],
  ["bool", "off", false],
  ["bool", false, false],
  ["json", '{"a":[1.5e300,null,"9007199254740993\\""]}', { a: [1.5e300, null, '9007199254740993"'] }],
  ["json", "null", null],
  ["json", { a: 1 }, { a: 1 }],
  ["uri", "https://example.com/a?b", "https://example.com/a?b"],
  ["enum:low, high", "high", "high"],
  ["uppercase", "straße", "STRASSE"],
  ["lowercase", "ÉCOLE", "école"],
  ["date", "2028-02-29", "2028-02-29"],
  ["date", "2027-06-30T12:00:00+02:00", "2027-06-30T12:00:00+02:00"],
  ["number:2", 1234.5, "1234.50"],
  ["number:0", "2.6", "3"],
  ["number:N2", 1234567.891, "1,234,567.89"],
  ["number:percent", 0.25, "25%"],
  ["number:percent", 0.123456, "12.35%"],
  ["number:currency:USD", 1234.5, "$1,234.50"],
  ["number:currency:JPY", 1234, "¥1,234"],
  ["lowercase | enum:a,b | uppercase", "B", "B"],
  ["json | int", '"5"', 5],
])("%s turns %j into %j", (pipes, input, expected) => {
  expect(piped(input, pipes)).toStrictEqual(expected);
});

test.each([
  ...["", " ", "1.5", "12px", "0x10", "1e3", "1,000", "9007199254740993", true, null, [1]].map((input) => [
    "int",
    input,
  ]),
  ...["", "Infinity", "NaN", "1e999", "1,5"].map((input) => ["double", input]),
  ...["", "2", "maybe"].map((input) => ["bool", input]),
  ...["", "{a:1}", '{"__proto__":1}', "1e999", '{"id":9007199254740993}'].map((input) => ["json", input]),
  ...["", "/relative", "example.com"].map((input) => ["uri", input]),
  ...["2027-02-29", "06/30/2027", "2027", "2027-06-30T25:00"].map((input) => ["date", input]),
  ["enum:a,b", "A"],
  ["uppercase", {}],
  ["number:2", "many"],
])("%s refuses %j", (pipe, input) => {
  expect(errorOf(() => piped(input, pipe))).toMatchObject({
    code: "TEMPLATE",
    problems: [{ message: expect.stringContaining(`that the pipe "${pipe}" refuses`), path: ["value"] }],
  });
});

test.each([
  ["itn", 'Did you mean "int"?'],
  ["number:currency:US", 'Did you mean "number:currency:USD"?'],
  ["enum", "enum:a,b"],
  ["enum:", "enum:a,b"],
  ["number", "number:2"],
  ["number:21", "number:2"],
  ["int:5", "int"],
  ["constructor", "placeholders.pipes"],
  ["", "placeholders.pipes"],
])("the pipe %j is refused at load", (pipe, hint) => {
  expect(errorOf(() => providerFor(1, pipe))).toMatchObject({
    code: "INVALID_FEATURES",
    problems: [{ message: `There is no pipe "${pipe}".`, hint: expect.stringContaining(hint) }],
  });
});

describe("the user's own pipes", () => {
  test("get the value and their argument, and their result is frozen", () => {
    const value = piped("a:b", "split::", { split: (text, separator) => text.split(separator) });
    expect(value).toEqual(["a", "b"]);
    expect(Object.isFrozen(value)).toBe(true);
  });

  test("win over the built-in ones", () => {
    expect(piped("0x10", "int", { int: Number })).toBe(16);
  });

  test.each([
    ["returning undefined", () => undefined],
    ["throwing", () => JSON.parse("{")],
  ])("refuse a value by %s", (_, own) => {
    expect(piped("a", "own || next | uppercase", { own })).toBe("NEXT");
  });

  test.each([
    ["is async", async () => 1],
    ["rejects", () => Promise.reject(new Error("down"))],
    ["returns a class instance", () => new Date()],
  ])("one that %s is an error, not a reason to take the next alternative", (_, own) => {
    expect(errorOf(() => piped("a", "own || next | uppercase", { own }))).toMatchObject({
      code: "TEMPLATE",
      problems: [{ message: 'The pipe "own" returned something that isn\'t JSON.', path: ["value"] }],
    });
  });
});
