import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { bucket, firstRound, flags, ids, trial } from "../support/targeting.js";

/** Asks by a direct call and by a selection, which take their values in different ways. */
function judge(conditions, content) {
  const provider = flags({ rollouts: { a: { rules: [{ conditions }] } }, ...content });
  return (constraints) => {
    const direct = provider.getOptions("a", [], { constraints });
    const selection = provider.select([], { constraints });
    expect([selection.isEnabled("a"), selection.why("a").steps[0].holds]).toEqual([direct, direct]);
    return direct;
  };
}

function expectSplit(tests, passing, failing, content) {
  const holds = judge({ jsonPointer: "/v", ...tests }, content);
  expect(passing.filter((v) => !holds({ v }))).toEqual([]);
  expect(failing.filter((v) => holds({ v }))).toEqual([]);
}

const json = (value) => ({ toJSON: () => value });
const fail = () => {
  throw new Error("not loaded");
};
const ignoreCase = true;

test.each([
  [{ startsWith: "ab" }, ["ab", "abc", json("abc")], ["Ab", "cab", ["ab"], null, undefined]],
  [{ startsWith: ["1", "x"] }, ["12", "xy"], [12, "y"]],
  [{ endsWith: ["@a.io", "@b.io"] }, ["x@a.io", "x@b.io"], ["x@a.io.evil", "x@A.io"]],
  [{ contains: "." }, ["a.b"], ["ab", ["."], 1.5]],
  [{ contains: [] }, [], ["", "a"]],
  [
    { hasAny: ["a", 1] },
    [["x", "a"], new Set([1]), "a", [1n], [json("a")]],
    [[], ["A"], ["1"], "ab", { a: 1 }, null],
  ],
  [{ hasAny: "a" }, [["a"], "a", runInNewContext("new Set(['a'])")], [[["a"]], undefined]],
  [{ hasAll: ["a", "b"] }, [["b", "c", "a"], new Set(["a", "b"])], [["a", "a"], "a", []]],
  [{ hasAll: ["a", "a"] }, [["a"], "a"], [["b"]]],
  [{ hasAll: [] }, [[], "a"], [undefined]],
  [{ equals: "Été", ignoreCase }, ["éTÉ"], ["ete"]],
  [{ equals: "a", ignoreCase: false }, ["a"], ["A"]],
  [{ equals: ["A", { k: "B" }], ignoreCase }, [["a", { k: "b" }]], [["a", { k: "c" }]]],
  [{ in: ["CA", 1], ignoreCase }, ["ca", 1], ["1", "us"]],
  [{ startsWith: "ΟΔΟΣ", ignoreCase }, ["οδοσα", "οδος"], ["οδο"]],
  [{ endsWith: ".IO", contains: "X", ignoreCase }, ["x.io", "X.Io"], ["y.io"]],
  [{ hasAny: ["Admin"], ignoreCase }, [["ADMIN"], "admin"], [["user"]]],
  [{ hasAll: ["A", "b"], ignoreCase }, [["a", "B"]], [["a", "A"]]],
  [{ startsWith: "A", matches: "^A", ignoreCase }, ["A"], ["a"]],
  [{ version: "5" }, ["5", "5.0", "v5.0.0", "5.0.0.0", "5+b7", 5], ["5.1", "5.0.0.1", "5-rc"]],
  [{ version: ">=5.1" }, ["5.1", "5.10", "v5.1.0", "5.1.0.77", 6], ["5", "5.0.99", "5.1-rc.1"]],
  [{ version: ">=0" }, ["0"], ["", "latest", "1.2.3.4.5", "1..2", "1.x", null, true, ["1"], undefined]],
  [{ version: ">5.1.0.9" }, ["5.1.0.77"], ["5.1", "5.1.0.9"]],
  [{ version: "<=2026.01.15" }, ["2026.1.15", "2025.12.31"], ["2026.02.01"]],
  [{ version: ">= 4.2 <5 || =7" }, ["4.2", "4.99", "5-beta", "7.0"], ["4.1", "5", "7.1"]],
  [{ version: ">4.9.9 <5" }, ["5.0.0-alpha"], ["5.0.0+build"]],
  [{ version: ">1-rc.2" }, ["1-rc.10", "1-rc.2.1", "1-rc.x", "1"], ["1-rc.2", "1-rc", "1-beta.9"]],
  [{ semver: ">=5.1" }, ["5.1.0"], ["5.1", "5.1.0.77"]],
  [{ equals: "65a" }, [json("65a")], [json({ id: "65a" }), { toJSON: fail }]],
  [{ equals: { id: "65a" } }, [{ id: json("65a") }], [{ id: json("65b") }]],
  [{ matches: '^"65a"$' }, [json("65a")], ["65a"]],
  [{ equals: 42 }, [42n, json(42)], [43n, "42"]],
  [{ in: [2 ** 53] }, [2n ** 53n], [2n ** 53n + 1n]],
  [{ gt: 2 ** 53 }, [2n ** 53n + 1n], [2n ** 53n]],
  [
    { gte: "2027-01-10T10:00Z" },
    ["2027-01-10 10:00", "2027-01-10 12:00:00+02", json("2027-02-01"), runInNewContext("new Date(2e12)")],
    ["2027-01-10 11:59:59.5+02", "2027-02-30", 2e12, new Date(Number.NaN)],
  ],
  [{ lt: "2027-01-10 12:00+02" }, [new Date("2027-01-10T09:59Z")], [new Date("2027-01-10T10:00Z")]],
])("%j", (tests, passing, failing) => expectSplit(tests, passing, failing));

describe("a pointer", () => {
  class Base {
    get plan() {
      return "pro";
    }
    get broken() {
      return fail();
    }
    save() {}
  }
  class User extends Base {}

  test.each([
    ["an inherited getter", new User()],
    ["a Map", new Map([["plan", "pro"]])],
    ["a Map of another realm", runInNewContext("new Map([['plan', 'pro']])")],
    ["Headers", new Headers({ Plan: "pro" })],
    ["URLSearchParams", new URLSearchParams("plan=pro")],
    ["an own property before an entry", Object.assign(new Map([["plan", "free"]]), { plan: "pro" })],
  ])("reads %s", (_, v) => {
    expect(judge({ jsonPointer: "/v/plan", equals: "pro" })({ v })).toBe(true);
  });

  test.each([
    ["broken", new User()],
    ["save", new User()],
    ["constructor", new User()],
    ["__proto__", new User()],
    ["__proto__", runInNewContext("({})")],
    ["toString", {}],
    ["own", { own() {} }],
    ["get", new Map()],
    ["absent", new Headers()],
    ["not a header", new Headers()],
    ["absent", new URLSearchParams()],
  ])("finds nothing at %s of %o", (key, v) => {
    expect(judge({ jsonPointer: `/v/${key}`, exists: false })({ v })).toBe(true);
  });

  test("tolerates cycles, and a selection is made whatever its values do", () => {
    const v = { plan: "pro" };
    v.self = v;
    expect(judge({ jsonPointer: "/v/self/self/plan", equals: "pro" })({ v })).toBe(true);
    expect(judge({ jsonPointer: "/v", equals: { plan: "pro", self: {} } })({ v })).toBe(false);
    const provider = flags({ features: { b: { conditions: { jsonPointer: "/v", matches: "x" } } } });
    expect(provider.select(["a"], { constraints: { v } }).features).toEqual(["a"]);
  });
});

test.each([
  ["id", { in: [42, "x"] }, [42, "42", 42n, json("42"), "x"], ["042", "X", [42], null]],
  ["id", { startsWith: "4" }, [42], [true]],
  ["text", { equals: "1.5" }, [1.5, "1.5"], ["1.50"]],
  ["text", { exists: true }, ["", 0], [null, true, {}, [], Number.NaN]],
  ["text", { exists: false }, [null, {}, undefined], [""]],
  ["text", { matches: "^65a$" }, [json("65a")], [{}]],
  ["list", { hasAll: ["a"] }, [["a"], new Set(["a"]), "a"], [{ a: 1 }, null]],
  ["list", { equals: ["a", "b"] }, [["a", "b"], new Set(["a", "b"])], [["b", "a"]]],
  ["number", { gte: 0 }, [0, "10", "1.5", 7n], ["-1", "", "0x10", "ten", true, null, [1]]],
  ["number", { in: [10] }, ["10", "10.0"], ["11"]],
  ["boolean", { equals: true }, [true, "true", "TRUE"], [1, "yes", false]],
  ["boolean", { equals: false }, [false, "False"], [0, "", null, undefined]],
  ["date", { lt: "2027-01-10" }, [new Date(0), 0, "2027-01-09 23:59"], ["2027-01-10", 2e12, "soon", null]],
  ["date", { equals: "2027-01-10" }, ["2027-01-10T02:00+02:00", Date.UTC(2027, 0, 10)], ["2027-01-11"]],
  [["CA", "US"], { in: ["ca"] }, ["CA", "cA"], ["US", "FR"]],
  [["CA", "US"], { exists: true }, ["FR"], [null]],
])("declared as %j, %j", (type, tests, passing, failing) => {
  expectSplit(tests, passing, failing, { constraints: { "/v": type } });
});

describe("segments", () => {
  test("may name other segments, in any letter case", () => {
    const segments = {
      "team/staff": { members: { jsonPointer: "/email", endsWith: "@a.io" }, metadata: { owner: "x" } },
      insiders: { members: { or: [{ segment: "Team/Staff" }, { jsonPointer: "/beta", equals: true }] } },
    };
    const holds = judge({ segment: "insiders" }, { segments });
    expect([{ email: "x@a.io" }, { beta: true }, { email: "x@b.io" }].map(holds)).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("hold 100,000 ids", () => {
    const segments = { beta: { members: { jsonPointer: "/id", in: ids(100_000) } } };
    const holds = judge({ segment: "beta" }, { segments, constraints: { "/id": "id" } });
    expect(["user-0", "user-99999", "user-100000"].map((id) => holds({ id }))).toEqual([true, true, false]);
  });

  test.each([
    [{}, "segment:holdout"],
    [{ seed: "other" }, "other"],
  ])("with a percent and %j, keep a holdout that a request without an id isn't in", (rest, seed) => {
    const holdout = { percent: 30, unit: "/id", members: { jsonPointer: "/bot", exists: false }, ...rest };
    const holds = judge({ not: { segment: "holdout" } }, { segments: { holdout } });
    expect(ids(200).filter((id) => !holds({ id }))).toEqual(ids(200).filter((id) => bucket(seed, id) < 3000));
    expect(ids(20).every((id) => holds({ id, bot: true }))).toBe(true);
    expect([holds({}), holds(undefined)]).toEqual([true, true]);
  });
});

describe("buckets", () => {
  function expectBucket(seed, id, expected, content) {
    const isOn = (share) =>
      flags({
        rollouts: { a: { unit: "/id", seed, rules: [{ percent: share / 100 }] } },
        ...content,
      }).getOptions("a", [], { constraints: { id } });
    expect([id, isOn(expected), isOn(expected + 1)]).toEqual([id, false, true]);
  }

  test.each([
    ["user-1", 3004],
    [123, 6186],
    ["123", 6186],
    [123n, 6186],
    [json("123"), 6186],
    ["😀", 7506],
  ])("with the seed exp, %o is in bucket %i", (id, expected) => {
    expectBucket("exp", id, expected);
    expectBucket("exp", id, expected, { constraints: { "/id": "id" } });
  });

  test("agree with a plain hash when its first round gives a short number, or one with zeros inside", () => {
    // The short ones were searched for, as they are too rare to meet by chance.
    const short = ["3qz6iwa", "1dipsho", "d9appbk", "6p2ncli", "1bxijzy", "gwoyfx", "r81szte"];
    expect(short.map((id) => firstRound("exp", id).length)).toEqual([1, 2, 3, 4, 5, 6, 7]);
    const many = ids(300_000).map((id) => [id, firstRound("exp", id)]);
    const padded = [
      /^\d{8}$/,
      /^\d{9}$/,
      /0[1-9]\d{3}$/,
      /00[1-9]\d\d$/,
      /000[1-9]\d$/,
      /0000[1-9]$/,
      /00000$/,
      /^.0000\d{5}$/,
    ].map((shape) => many.find(([, digits]) => shape.test(digits))[0]);
    for (const id of [...short, ...padded]) expectBucket("exp", id, bucket("exp", id));
  });

  test.each([[{}], [{ "/id": "id" }]])("with the declarations %j, only an id has one", (declared) => {
    const provider = flags({
      ...(declared["/id"] && { constraints: declared }),
      rollouts: { a: { unit: "/id", rules: [{ percent: 99.99 }] } },
      experiments: { e: trial(["b"]) },
    });
    const outcome = (id) => {
      const selection = provider.select([], { constraints: { id }, experiments: true });
      return [selection.isEnabled("a"), selection.assignments.length];
    };
    for (const id of [0, 0n, "", null, undefined, true, {}, ["u"], Number.NaN])
      expect(outcome(id)).toEqual([false, 0]);
    for (const id of ["0", -1, json("u")]) expect(outcome(id)).toEqual([true, 1]);
  });
});
