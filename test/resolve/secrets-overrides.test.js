import { createProvider } from "optifold";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { errorOf } from "../support/errors.js";

const S = "${env:TEST_SECRET}";
const DELETE = { $delete: true };
const liquid = (text, values) => ({
  $type: "Optify.ConfigurableString",
  base: { liquid: text },
  arguments: values,
});
const list = (entries) => ({ $type: "Optify.ConfigurableList", ...entries });
const slots = (template, values) => ({ $type: "ConfigurableString", template, values });

const read = (defaults, overrides) =>
  createProvider({ defaults }, { placeholders: true, configurableValues: true }).getOptions("x", [], {
    overrides,
  });

beforeEach(() => vi.stubEnv("TEST_SECRET", "hunter2"));
afterEach(() => vi.unstubAllEnvs());

test.each([
  ["a name that the files lack", { x: `\${HOST?a}/${S}` }, { HOST: "b" }],
  ["such a name, through an option", { x: `\${h}/${S}`, h: "${HOST?a}" }, { HOST: "b" }],
  ["such a path", { x: `\${property:api:host?a}/${S}`, api: {} }, { api: { host: "b" } }],
  ["such a name in a slot", { x: slots("<<h>>/<<k>>", { h: "${HOST?a}", k: S }) }, { HOST: "b" }],
  ["such a slot", { x: slots(`<<h>>/${S}`, {}) }, { x: { values: { h: "b" } } }],
  [
    "such an argument",
    { x: liquid("{{ h | default: 'a' }}/{{ k }}", { k: S }) },
    { x: { arguments: { h: "b" } } },
  ],
  ["a deletion above a default", { x: `\${a?${S}}`, a: "1" }, { a: DELETE }],
  ["a value that a pipe refuses", { x: "${a | int || env:TEST_SECRET}", a: 1 }, { a: true }],
  ["another $type", { x: slots("Hi", { pw: S }) }, { x: { $type: "none" } }],
  ["a deleted $type", { x: liquid("Hi", { pw: S }) }, { x: { $type: DELETE } }],
  ["the $type of a list", { x: list({ a: { $value: 1, note: S } }) }, { x: { $type: null } }],
  ["a new $type", { x: { template: S } }, { x: { $type: "ConfigurableString" } }],
  [
    "delimiters",
    { x: slots("<<a>> [pw]", { a: 1, pw: S }) },
    { x: { startDelimiter: "[", endDelimiter: "]" } },
  ],
  [
    "a nested slot's name",
    { x: slots("<<<<n>>>>", { n: "a", a: 1, pw: S }) },
    { x: { values: { n: "pw" } } },
  ],
  [
    "a variable's name",
    { x: liquid("{{ [n] | size }}", { n: "a", a: "", pw: S }) },
    { x: { arguments: { n: "pw" } } },
  ],
  ["an index", { x: liquid("{{ all[n] }}", { n: 0, all: ["a", S] }) }, { x: { arguments: { n: 1 } } }],
  [
    "the order of a list",
    { x: "${l:0}", l: list({ a: { $value: "a" }, b: { $value: S } }) },
    { l: { a: null } },
  ],
])("overrides can't move a secret by %s", (_, defaults, overrides) => {
  const error = errorOf(() => read(defaults, overrides));
  expect(error).toMatchObject({ code: "INVALID_OPTIONS", problems: [{ file: "overrides" }] });
  expect(error.message).not.toContain("hunter2");
});

test.each([
  [{ x: "Hello ${tenant?guest}" }, { tenant: "acme" }, "Hello acme"],
  [{ x: { a: "${tenant?guest}", b: S } }, { tenant: "acme" }, { a: "acme", b: "hunter2" }],
  [{ x: "${TEST_SECRET}" }, { TEST_SECRET: "mine" }, "mine"],
  [{ x: "${TEST_SECRET?none}", TEST_SECRET: "a" }, { TEST_SECRET: DELETE }, "none"],
  [{ x: `\${host}/${S}`, host: null }, { host: "b" }, "b/hunter2"],
  [{ x: slots("<<a>> <<pw>>", { a: null, pw: S }) }, { x: { values: { a: "b" } } }, "b hunter2"],
  [{ x: slots("<<<<n>>>>", { n: "a", a: 1, b: 2, pw: S }) }, { x: { values: { n: "b" } } }, "2"],
  [{ x: slots("Hi", { pw: S }) }, { x: { $replace: { a: 1 } } }, { a: 1 }],
  [{ x: liquid("{{ a }} {{ pw }}", { a: null, pw: S }) }, { x: { arguments: { a: "b" } } }, "b hunter2"],
  [
    { x: liquid("{% if on %}{{ pw }}{% endif %}", { on: false, pw: S }) },
    { x: { arguments: { on: true } } },
    "hunter2",
  ],
  [{ x: list({ a: { $value: S } }) }, { x: { b: { $value: 1, $order: -1 } } }, [1, "hunter2"]],
  [{ x: liquid("{{ [n] }}", { n: S, hunter2: `${S}!` }) }, { x: { arguments: { a: 1 } } }, "hunter2!"],
  [{ x: [S] }, { x: { $append: [1] } }, ["hunter2", 1]],
])("on %j, the overrides %j give %j", (defaults, overrides, expected) => {
  expect(read(defaults, overrides)).toEqual(expected);
});

test.each([
  ["TEST_SECRET", { TEST_SECRET: "a" }, { TEST_SECRET: DELETE }],
  ["a:b", { a: { b: "a" } }, { a: 1 }],
])("the option %s, once overrides take it away, isn't looked for outside", (name, defaults, overrides) => {
  vi.stubEnv(name, "hunter2");
  expect(errorOf(() => read({ x: `\${${name}}`, ...defaults }, overrides)).message).toContain("has no value");
});
