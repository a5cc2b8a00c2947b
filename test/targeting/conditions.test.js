import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { refusal } from "../support/loading.js";

function holds(conditions, constraints) {
  const provider = createProvider({ features: { a: { conditions, options: { k: true } } } });
  return provider.getOptions("k", ["a"], { constraints }) === true;
}

test.each([
  [{ equals: "a" }, ["a"], ["A", "ab", ["a"], undefined]],
  [{ equals: 1 }, [1], ["1", true]],
  [{ equals: null }, [null], [undefined, 0, {}]],
  [{ equals: false }, [false], [undefined, 0, null]],
  [{ equals: [1, 2] }, [[1, 2]], [[2, 1], [1, 2, 3], { 0: 1, 1: 2 }]],
  [{ equals: { a: 1, b: [2] } }, [{ b: [2], a: 1, c: undefined }], [{ a: 1 }, { a: 1, b: [2], c: 3 }]],
  [{ matches: "nd" }, ["android"], ["ios", undefined]],
  [{ matches: "^a.$" }, ["ab", "a😀"], ["abc", "ab\n", "x\nab"]],
  [{ matches: "(?i)^(?P<name>\\p{L}{2})[[:digit:]]\\{[{]" }, ["éA1{{"], ["11{{"]],
  [{ matches: '^(12|true|null|\\{"a":\\[1,2\\]\\})$' }, [12, true, null, { a: [1, 2] }], [13, undefined]],
  [{ matches: "^(a+)+$" }, ["aaa"], [`${"a".repeat(5000)}!`]],
  [{ in: ["CA", 1, null, { a: 1 }] }, ["CA", 1, null, { a: 1 }], ["ca", "1", ["CA"], undefined]],
  [{ in: [] }, [], [1, undefined]],
  [{ exists: true }, [null, false, 0, ""], [undefined]],
  [{ exists: false }, [undefined], [null, false]],
  [{ lt: 5 }, [4.9, -1], [5, "4", null, Number.NaN, undefined]],
  [{ lte: 5 }, [5], [5.1]],
  [{ gt: 5 }, [6], [5, "6"]],
  [{ gte: 5, lt: 7 }, [5, 6], [4, 7]],
  [
    { gte: "2027-06-30" },
    ["2027-06-30", "2027-06-29T23:00:00-02:00", "2027-06-30T00:00", new Date("2028-01-01")],
    ["2027-06-30T01:00:00+02:00", "2028-02-30", "July 2030", 2e12, new Date(Number.NaN)],
  ],
  [{ semver: ">=2.1 <3" }, ["2.1.0", "2.10.0", "v2.2.0"], ["2.0.9", "3.0.0", "2.2.0-beta", "2.2", 2.2]],
])("%j holds for %j, and not for %j", (check, passing, failing) => {
  const passes = (value) => holds({ jsonPointer: "/v", ...check }, { v: value });
  expect(passing.filter((value) => !passes(value))).toEqual([]);
  expect(failing.filter(passes)).toEqual([]);
});

test.each([
  ["", true],
  ["/", true],
  ["/a~1b/~0", true],
  ["/~01", true],
  ["/list/1", true],
  ["/list/2", false],
  ["/list/01", false],
  ["/list/-", false],
  ["/list/length", false],
  ["/text/0", false],
  ["/constructor", false],
  ["/__proto__", false],
])("the pointer %j leads to a value: %s", (jsonPointer, expected) => {
  const constraints = { "": 1, "a/b": { "~": 1 }, "~1": 1, list: [1, 2], text: "abc" };
  expect(holds({ jsonPointer, exists: true }, constraints)).toBe(expected);
});

const YES = { jsonPointer: "/a", equals: 1 };
const NO = { jsonPointer: "/missing", equals: 1 };

test.each([
  [{ and: [YES, YES] }, true],
  [{ and: [YES, NO] }, false],
  [{ and: [] }, true],
  [{ or: [NO, YES] }, true],
  [{ or: [NO, NO] }, false],
  [{ or: [] }, false],
  [{ not: NO }, true],
  [{ not: { or: [NO, { and: [YES] }] } }, false],
])("%j is %s", (conditions, expected) => {
  expect(holds(conditions, { a: 1 })).toBe(expected);
});

test("conditions are ignored without constraints, and evaluated against empty ones", () => {
  expect([undefined, null, {}].map((constraints) => holds(NO, constraints))).toEqual([true, true, false]);
});

test("a dropped feature takes its imports with it, and isn't listed", () => {
  const provider = createProvider({
    features: { a: { conditions: YES, imports: ["base"] }, base: { options: { k: 1 } }, b: {} },
  });
  const dropped = provider.select(["a", "b"], { constraints: { a: 2 } });
  expect([dropped.features, dropped.isEnabled("base"), dropped.getAllOptions()]).toEqual([["b"], false, {}]);
  expect(provider.getOptions("k", ["a"], { constraints: { a: 1 } })).toBe(1);
});

test("constraints with a cycle are an error only where they must become text", () => {
  const v = {};
  v.v = v;
  expect(holds({ jsonPointer: "/v", equals: { v: {} } }, { v })).toBe(false);
  expect(errorOf(() => holds({ jsonPointer: "/v", matches: "x" }, { v })).code).toBe("INVALID_SETTINGS");
});

test.each([
  ["jsonPointer: /a\n  matches: (", "3:3", /matches condition "\(" isn't valid/],
  ["jsonPointer: /a\n  matches: (?=a)", "3:3", /isn't valid/],
  ["jsonPointer: /a\n  matches: (a)\\1", "3:3", /isn't valid/],
  ["jsonPointer: /a\n  matches: a{2", "3:3", /must begin a repetition/],
  ["jsonPointer: /a\n  semver: newest", "3:3", /semver condition "newest" isn't valid/],
  ["jsonPointer: /a\n  lt: tomorrow", "3:3", /a number, or an ISO date/],
  ["jsonPointer: /a\n  in: CA", "3:3", /must be of type array.*For example/],
  ["jsonPointer: /a\n  equal: 1", "3:3", /not a known key. Did you mean "equals"/],
  ["jsonPointer: a.b\n  equals: 1", "2:3", /"a.b" is not a JSON Pointer/],
  ["jsonPointer: /a~2\n  equals: 1", "2:3", /not a JSON Pointer/],
  ["jsonPointer: /a", "1:1", /needs .* a "jsonPointer" with a test/],
  ["and: []\n  or: []", "1:1", /"and" must be the only key/],
  ["or:\n    - not: { equals: 1 }", "3:7", /needs/],
])("the condition %j is refused at %s", (text, place, reason) => {
  const lines = refusal({ "a.yaml": `conditions:\n  ${text}` });
  expect(lines).toEqual([expect.stringMatching(reason)]);
  expect(lines[0].split(": ")[0]).toBe(`a.yaml:${place}`);
});
