import { setImmediate } from "node:timers/promises";
import { createProvider, loadProviderSync } from "optifold";
import { describe, expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";
import { isDeeplyFrozen } from "../support/loading.js";

const content = () => ({
  defaults: { myConfig: { n: 0, list: [1] } },
  features: {
    "team/first": { metadata: { aliases: ["A"] }, imports: ["base"], options: { myConfig: { n: 1 } } },
    second: { conditions: { jsonPointer: "/on", equals: true }, options: { myConfig: { n: 2 }, extra: 1 } },
    base: {},
  },
});
const provider = createProvider(content());

describe("reads", () => {
  test("getAllOptions holds the keys of the defaults and of the selected features", () => {
    expect(provider.getAllOptions([])).toEqual({ myConfig: { n: 0, list: [1] } });
    const all = provider.getAllOptions(["second", "A"]);
    expect(all).toEqual({ myConfig: { n: 1, list: [1] }, extra: 1 });
    expect(isDeeplyFrozen(all)).toBe(true);
  });

  test("a key that only unselected features define is undefined", () => {
    expect(provider.getOptions("extra", ["A"])).toBeUndefined();
  });

  test.each([
    ["myconfig", 'Did you mean "myConfig"?'],
    ["myConfig.n", 'Keys are never split. Read "myConfig"'],
    ["constructor", "Define it in the defaults or in a feature."],
    ["__proto__", "Define it in the defaults or in a feature."],
  ])("the key %s is unknown", (key, hint) => {
    const error = errorOf(() => provider.getOptions(key, []));
    expect(error.code).toBe("UNKNOWN_KEY");
    expect(error.problems[0].hint).toContain(hint);
  });

  test("each unknown feature is reported once, with the nearest name", () => {
    const error = errorOf(() =>
      provider.getOptions("myConfig", ["secnod", "A", "first", "secnod", "toString"]),
    );
    expect(error).toMatchObject({ name: "OptifoldError", code: "UNKNOWN_FEATURE" });
    expect(error.problems).toEqual([
      { message: 'There is no feature named "secnod".', hint: 'Did you mean "second"?' },
      { message: 'There is no feature named "first".', hint: 'Did you mean "team/first"?' },
      { message: 'There is no feature named "toString".', hint: "`optifold list` shows the names." },
    ]);
  });

  test('unknownFeatures: "ignore" drops them', () => {
    const selection = createProvider(content(), { unknownFeatures: "ignore" }).select(["gone", "A"]);
    expect([selection.features, selection.isEnabled("gone")]).toEqual([["team/first"], false]);
  });

  test.each([
    (names) => provider.getOptions("myConfig", names),
    (names) => provider.getAllOptions(names),
    (names) => provider.select(names),
  ])("a call without a list points to [] and current() (%#)", (call) => {
    for (const names of [undefined, null, "A", new Set(["A"]), { constraints: {} }]) {
      const error = errorOf(() => call(names));
      expect(error.code).toBe("INVALID_SETTINGS");
      expect(error.message).toMatch(/Pass \[\].*provider\.current\(\)/);
    }
  });

  test.each([
    [[1, []], "The key must be a string, not a number."],
    [[["extra"], [], { overrides: { extra: 1 } }], "The key must be a string, not an array."],
    [["myConfig", ["A", undefined]], "A feature name must be a string, not undefined."],
    [["myConfig", [], null], "must be a plain object, not null."],
    [["myConfig", [], { override: {} }], 'Did you mean "overrides"?'],
    [["myConfig", [], { overrides: [] }], '"overrides" must be a plain object'],
    [["myConfig", [], { constraints: "{}" }], '"constraints" must be an object'],
    [["myConfig", [], { constraints: new Map() }], '"constraints" must be an object'],
    [["myConfig", [], { constraints: new URLSearchParams("on=1") }], '"constraints" must be an object'],
    [["myConfig", [], { constraints: new Headers() }], '"constraints" must be an object'],
    [["myConfig", [], { constraints: Promise.resolve({}) }], '"constraints" must be an object'],
  ])("the arguments %o are refused", (args, reason) => {
    const error = errorOf(() => provider.getOptions(...args));
    expect(error.code).toBe("INVALID_SETTINGS");
    expect(error.message).toContain(reason);
  });
});

describe("selections", () => {
  test("list canonical names after conditions, each at its last place", () => {
    expect(provider.select(["a", "SECOND", "team/first"]).features).toEqual(["second", "team/first"]);
    expect(provider.select(["a", "second"], { constraints: {} }).features).toEqual(["team/first"]);
  });

  test("know what is enabled, imports included", () => {
    const selection = provider.select(["A"]);
    expect(["a", "base", "second"].map((name) => selection.isEnabled(name))).toEqual([true, true, false]);
    expect(errorOf(() => selection.isEnabled("gone")).code).toBe("UNKNOWN_FEATURE");
    expect([selection.revision, selection.assignments]).toEqual([provider.revision, []]);
  });

  test("nothing that the caller changes later has an effect", () => {
    const [set, defaults] = [content(), { other: [1] }];
    const [names, constraints, overrides] = [["second"], { on: true }, { myConfig: { own: [1] } }];
    const selection = createProvider(set, { defaults }).select(names, { constraints, overrides });
    for (const list of [set.defaults.myConfig.list, defaults.other, overrides.myConfig.own, names])
      list.pop();
    constraints.on = false;
    expect(selection.getAllOptions()).toEqual({
      myConfig: { n: 2, list: [1], own: [1] },
      other: [1],
      extra: 1,
    });
  });
});

describe("run and current", () => {
  test("overlapping runs each keep their own selection across awaits", async () => {
    const read = async () => {
      await setImmediate();
      return provider.current().getOptions("myConfig").n;
    };
    const runs = [
      provider.run(["A"], read),
      provider.run(provider.select(["second"]), read),
      provider.run([], read),
    ];
    expect(await Promise.all(runs)).toEqual([1, 2, 0]);
  });

  test("a nested run ends with its function", () => {
    const features = () => provider.current().features;
    expect(provider.run(["A"], () => [provider.run([], features), features()])).toEqual([[], ["team/first"]]);
    expect(errorOf(features).code).toBe("NO_CONTEXT");
  });

  test("providers share neither a store nor selections", () => {
    const other = createProvider(content());
    expect(provider.run([], () => errorOf(() => other.current()).code)).toBe("NO_CONTEXT");
    expect(errorOf(() => other.run(provider.select([]), () => {})).code).toBe("INVALID_SETTINGS");
    expect(errorOf(() => provider.run([])).code).toBe("INVALID_SETTINGS");
  });
});

test("features() and feature() describe the files, sorted by name", () => {
  const metadata = { aliases: ["Z"], owners: "me", details: { n: 1 }, bestBeforeDate: "2027-06-30" };
  const root = directory({
    "b.json": { metadata, imports: ["a"], conditions: { and: [] } },
    "a.yaml": "metadata: { owners: [one, two], isPersistent: true }",
  });
  const loaded = loadProviderSync(root);
  const a = { name: "a", aliases: [], owners: ["one", "two"], isPersistent: true, hasConditions: false };
  const b = { ...metadata, name: "b", owners: ["me"], isPersistent: false, hasConditions: true };
  expect(loaded.features()).toEqual([
    { ...a, imports: [], dependents: ["b"], path: `${root}/a.yaml` },
    { ...b, imports: ["a"], dependents: [], path: `${root}/b.json` },
  ]);
  expect(loaded.feature("z")).toBe(loaded.features()[1]);
  expect(isDeeplyFrozen(loaded.feature("z"))).toBe(true);
  expect(loaded.feature("gone")).toBeUndefined();
  expect(loaded.typed()).toBe(loaded);
});
