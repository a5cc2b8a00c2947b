import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { folded, isDeeplyFrozen } from "../support/loading.js";

const ON = { configurableValues: true };
const list = (entries) => ({ $type: "Optify.ConfigurableList", ...entries });
const string = (liquid, args) => ({ $type: "Optify.ConfigurableString", base: { liquid }, arguments: args });
const BASE = list({ b: { $value: { n: 2 } }, a: { $value: 1 } });

test.each([
  [[list({})], []],
  [[BASE], [1, { n: 2 }]],
  [
    [BASE, { c: { $value: null, $order: -0.5 } }],
    [null, 1, { n: 2 }],
  ],
  [
    [BASE, { a: { $order: 10 }, b: { $order: 9 } }],
    [{ n: 2 }, 1],
  ],
  [
    [BASE, { b: { $value: { m: 3 } } }],
    [1, { n: 2, m: 3 }],
  ],
  [[BASE, { a: null, gone: null }], [{ n: 2 }]],
  [[BASE, { a: { $delete: true } }], [{ n: 2 }]],
  [
    [BASE, { a: null }, { a: { $value: 3 } }],
    [3, { n: 2 }],
  ],
  [[BASE, [9]], [9]],
  [
    [{ z: { $value: 3 } }, BASE],
    [1, { n: 2 }, 3],
  ],
  [[list({ a: { $value: BASE } }), { a: { $value: { b: null } } }], [[1]]],
  [[list({ a: { $value: { template: "<<x>>", values: { x: 1 } } } })], ["1"]],
  [
    [
      list({ a: { $value: string("{{ x }}", { x: "1" }) } }),
      { a: { $value: { base: { liquid: "{{ x }}!" } } } },
    ],
    ["1!"],
  ],
  [[string("{{ l | join: '+' }}", { l: list({ file: { $value: "x" }, liquid: { $value: "y" } }) })], "x+y"],
])("%j gives %j", (layers, expected) => {
  const result = folded(layers, ON);
  expect(result).toEqual(expected);
  expect(isDeeplyFrozen(result)).toBe(true);
});

test("entries of equal order are sorted by code point", () => {
  const names = ["10", "9", "B", "a", "é", "\uFF21", "😀"];
  const entries = Object.fromEntries(names.toReversed().map((name) => [name, { $value: name }]));
  expect(folded([list(entries)], ON)).toEqual(names);
});

test("overrides add, move and remove entries", () => {
  const overrides = { a: { $order: 1 }, b: null, c: { $value: "x" } };
  expect(folded([BASE], { ...ON, overrides })).toEqual(["x", 1]);
});

test("without the setting a list stays a plain object", () => {
  expect(folded([BASE, { a: null }])).toEqual({ ...BASE, a: null });
});

test.each([
  [{ c: "text" }, ["k", "c"], "The list entry k.c has no $value."],
  [{ c: { $order: 1 } }, ["k", "c"], "The list entry k.c has no $value."],
  [{ a: { $order: "1" } }, ["k", "a", "$order"], "The $order of k.a must be a number."],
])("%j is a TEMPLATE error that names its feature", (layer, path, message) => {
  expect(errorOf(() => folded([BASE, layer], ON))).toMatchObject({
    code: "TEMPLATE",
    problems: [{ file: "f1", path, message }],
  });
});
