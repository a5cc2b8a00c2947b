import { createProvider } from "optifold";
import { describe, expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { folded, isDeeplyFrozen, load, refusal } from "../support/loading.js";

const DELETE = { $delete: true };

describe.each([
  ["a feature", (layers) => folded(layers)],
  ["overrides", (layers) => folded(layers.slice(0, -1), { overrides: layers.at(-1) })],
])("with %s as the last layer", (_, fold) => {
  test.each([
    [[{ a: { b: 1, c: 1 } }, { a: { c: 2 }, d: 2 }], { a: { b: 1, c: 2 }, d: 2 }],
    [[[1, 2], [3]], [3]],
    [[[{ a: 1 }], [{ b: 2 }]], [{ b: 2 }]],
    [[{ a: 1 }, {}], { a: 1 }],
    [[{ a: 1 }, null], null],
    [
      [
        { a: 1, b: 1, c: 1 },
        { a: null, b: false, c: "" },
      ],
      { a: null, b: false, c: "" },
    ],
    [[1, { a: 1 }, { b: 2 }], { a: 1, b: 2 }],
    [[{ a: 1 }, 1, { b: 2 }], { b: 2 }],
    [[{ a: 1 }, [1], { b: 2 }, { c: 3 }], { b: 2, c: 3 }],
    [[{ a: 1 }, { constructor: { b: 2 } }, { toString: 3 }], { a: 1, constructor: { b: 2 }, toString: 3 }],

    [
      [[1], { $append: [2] }, { $append: [[3]] }],
      [1, 2, [3]],
    ],
    [[{}, { a: { $append: [1] } }], { a: [1] }],
    [[[1], { $append: [2] }, [3]], [3]],
    [["text", DELETE, { $append: [1] }], [1]],
    [[{ a: 1 }, { $replace: { b: 2 } }], { b: 2 }],
    [[{ a: 1 }, { $replace: { b: 2 } }, { c: 3 }], { b: 2, c: 3 }],
    [[{ a: [1], b: 1 }, { $replace: { a: { $append: [2] }, b: DELETE } }], { a: [2] }],
    [
      [
        { a: 1, b: 1 },
        { a: DELETE, c: DELETE },
      ],
      { b: 1 },
    ],
    [[{ a: 1 }, DELETE], undefined],
    [[{ a: 1 }, DELETE, { b: 2 }], { b: 2 }],
    [[1, [{ a: DELETE, b: { $append: [1] }, c: { $replace: {} } }]], [{ b: [1], c: {} }]],
    [[{}, { $ref: "x", $type: 1, $set: 2, append: 3 }], { $ref: "x", $type: 1, $set: 2, append: 3 }],
  ])("%j folds to %j", (layers, expected) => {
    const result = fold(layers);
    expect(result).toEqual(expected);
    expect(isDeeplyFrozen(result)).toBe(true);
  });

  test.each([
    ["text", "a string"],
    [null, "null"],
    [{ a: 1 }, "an object"],
  ])("$append onto %j is an error", (below, kind) => {
    const error = errorOf(() => fold([{ list: below }, { list: { $append: [1] } }]));
    expect(error.code).toBe("INVALID_OPTIONS");
    expect(error.problems).toMatchObject([
      { path: ["k", "list"], message: `Can't $append to k.list: the value below it is ${kind}.` },
    ]);
  });
});

test("a bad $append names its file and line", () => {
  const provider = load({
    "_defaults.yaml": "options: { k: 1 }",
    "a.yaml": "options:\n  k: { $append: [1] }",
  });
  expect(errorOf(() => provider.getOptions("k", ["a"])).message).toMatch(/a.yaml:2:3: Can't \$append/);
});

test.each([
  [{ $append: [1], b: 2 }, "$append must be the only key of its object."],
  [{ $delete: true, $replace: {} }, "$delete must be the only key of its object."],
  [{ $append: 1 }, "$append takes an array, not a number."],
  [{ $replace: [1] }, "$replace takes an object, not an array."],
  [{ $delete: false }, "$delete takes true, not false."],
  [{ $apend: [1] }, 'Did you mean "$append"?'],
  [{ $Replace: {} }, 'Did you mean "$replace"?'],
  [{ $delte: true }, 'Did you mean "$delete"?'],
  [{ $deleet: true }, 'Did you mean "$delete"?'],
  [[DELETE], "A marker can't be an item of an array."],
  [{ $append: [{ $append: [1] }] }, "A marker can't be an item of an array."],
  [{ $replace: DELETE }, "$replace can't hold another marker."],
])("%j is refused at load and in overrides", (k, reason) => {
  const lines = refusal({ "a.yaml": `options:\n  k: ${JSON.stringify(k)}` });
  expect(lines).toEqual([expect.stringContaining(reason)]);
  expect(lines[0]).toMatch(/^a.yaml:2:/);
  const error = errorOf(() => folded([1], { overrides: k }));
  expect([error.code, error.problems[0].file]).toEqual(["INVALID_OPTIONS", "overrides"]);
  expect(error.message).toContain(reason);
});

test("a marker can't stand for all of the options", () => {
  expect(refusal({ "a.yaml": "options: { $replace: { k: 1 } }" })).toEqual([
    expect.stringContaining("Put the marker under an option key."),
  ]);
});

describe("overrides", () => {
  const provider = createProvider({ defaults: { k: { a: 1 }, other: 1 } });

  test("may add a key and delete one, and pass over what is undefined", () => {
    const overrides = { extra: "x", other: DELETE, k: { a: undefined } };
    expect(provider.getAllOptions([], { overrides })).toStrictEqual({ k: { a: 1 }, extra: "x" });
    expect(provider.getOptions("extra", [], { overrides })).toBe("x");
  });

  test("may be objects without a prototype, as query parsers make", () => {
    const overrides = Object.assign(Object.create(null), { k: Object.assign(Object.create(null), { b: 2 }) });
    expect(provider.getOptions("k", [], { overrides })).toStrictEqual({ a: 1, b: 2 });
  });

  test.each([
    [new Date(0), "k.a is an instance of a class."],
    [new Map(), "k.a is an instance of a class."],
    [() => 1, "k.a is a function."],
    [1n, "k.a is a bigint."],
    [Number.NaN, "k.a is NaN, which JSON can't hold."],
    [[undefined], "k.a[0] is undefined."],
    [JSON.parse('{ "__proto__": { "polluted": 1 } }'), "k.a.__proto__ is not allowed as a key."],
  ])("can't hold %o", (a, message) => {
    const error = errorOf(() => provider.getOptions("k", [], { overrides: { k: { a } } }));
    expect(error).toMatchObject({ code: "INVALID_OPTIONS", problems: [{ message }] });
    expect({}.polluted).toBeUndefined();
  });
});

test("untouched subtrees are shared, also beside a marker or a slot string", () => {
  const provider = createProvider({
    defaults: { k: { kept: { a: [1] }, list: [{ n: 1 }], text: { template: "<<a>>", values: { a: 1 } } } },
    features: { a: { options: { k: { list: { $append: [2] }, own: { b: 1 } } } } },
  });
  const base = provider.getOptions("k", []);
  const changed = provider.getOptions("k", ["a"]);
  const overridden = provider.getOptions("k", ["a"], { overrides: { k: { x: "y" } } });
  expect(changed.kept).toBe(base.kept);
  expect(changed.list[0]).toBe(base.list[0]);
  expect(overridden.kept).toBe(base.kept);
  expect(overridden.own).toBe(changed.own);
});
