import { afterEach, describe, expect, test, vi } from "vitest";
import { errorOf } from "../support/errors.js";
import { load } from "../support/loading.js";
import { bucket, flags, ids, keptIn, placeIn, trial } from "../support/targeting.js";

const CA = { jsonPointer: "/country", equals: "CA" };
const ALL = { rules: [{}] };
const inCanada = { constraints: { country: "CA" } };
const at = (instant) => ({ now: new Date(instant) });
const on = (provider, names, options) =>
  Object.entries(provider.getAllOptions(names, options))
    .flatMap(([key, isOn]) => (isOn ? key : []))
    .join("");
const reached = (provider, name, options) =>
  ids(5000).filter((id) => provider.getOptions(name, [], { constraints: { id }, ...options }));

afterEach(() => vi.useRealTimers());

describe("rules", () => {
  const RAMP = [{ percent: { "2027-01-17": 0, "2027-01-24": 100, "2027-01-10": 100 } }];
  test.each([
    [[], {}, false],
    [[{}], undefined, true],
    [[{}], { rollouts: false }, false],
    [[{ conditions: CA }], inCanada, true],
    [[{ conditions: CA }], undefined, false],
    [[{ conditions: { not: CA } }], undefined, true],
    [[{ conditions: CA, percent: 0 }, {}], inCanada, false],
    [[{ conditions: CA, percent: 0 }, {}], undefined, true],
    [[{ percent: 99.99 }, {}], inCanada, false],
    [[{ from: "2027-01-10" }], at("2027-01-09T23:59:59.999Z"), false],
    [[{ from: "2027-01-10" }], { now: Date.UTC(2027, 0, 10) }, true],
    [[{ from: "2027-01-10T09:00-05:00" }], at("2027-01-10T13:59Z"), false],
    [[{ until: "2027-01-10T09:00" }], at("2027-01-10T08:59:59.999Z"), true],
    [[{ until: "2027-01-10T09:00" }], at("2027-01-10T09:00Z"), false],
    [[...RAMP, {}], at("2027-01-09"), false],
    [RAMP, at("2027-01-10"), true],
    [RAMP, at("2027-01-23"), false],
    [RAMP, at("2030-01-01"), true],
  ])("%j with %j gives %j", (rules, options, expected) => {
    const provider = flags({ rollouts: { a: { unit: "/id", rules } } });
    expect(provider.getOptions("a", [], options)).toBe(expected);
    expect(provider.select([], options).isEnabled("a")).toBe(expected);
    expect(provider.getOptions("a", ["a"], options)).toBe(true);
  });

  test("raising a percent takes the feature from nobody, in a file or on a ramp", () => {
    const percents = [0, 0.01, 0.29, 10, 10.01, 57, 99.99, 100];
    const ramp = Object.fromEntries(percents.map((percent, day) => [`2027-01-1${day}`, percent]));
    const rolled = (percent) => flags({ rollouts: { a: { unit: "/id", rules: [{ percent }] } } });
    let before = [];
    for (const [day, percent] of Object.entries(ramp)) {
      const now = reached(rolled(percent), "a");
      expect(now).toEqual(ids(5000).filter((id) => bucket("rollout:a", id) < Math.round(percent * 100)));
      expect(reached(rolled(ramp), "a", at(day))).toEqual(now);
      const kept = new Set(now);
      expect(before.filter((id) => !kept.has(id))).toEqual([]);
      before = now;
    }
    expect(before).toHaveLength(5000);
  });

  test("two rollouts are independent, unless they share a seed", () => {
    const half = { unit: "/id", rules: [{ percent: 50 }] };
    const provider = flags({ rollouts: { a: half, b: half, c: { ...half, seed: "rollout:a" } } });
    const a = new Set(reached(provider, "a"));
    // A quarter is 1,250, with a standard deviation of 31.
    expect(Math.abs(reached(provider, "b").filter((id) => a.has(id)).length - 1250)).toBeLessThan(100);
    expect(reached(provider, "c")).toEqual([...a]);
  });

  test("the seed has the feature's canonical name, however the rollout's path is spelt", () => {
    const provider = flags({ rollouts: { A: { unit: "/id", rules: [{ percent: 5 }] } } });
    expect(reached(provider, "a")).toEqual(ids(5000).filter((id) => bucket("rollout:a", id) < 500));
  });

  test("a date takes effect with no reload, and a selection keeps its instant", () => {
    vi.useFakeTimers({ now: new Date("2027-01-09"), toFake: ["Date"] });
    const provider = flags({ rollouts: { a: { rules: [{ from: "2027-01-10" }] } } });
    const early = provider.select([]);
    expect(provider.getOptions("a", [])).toBe(false);
    vi.setSystemTime(new Date("2027-01-10"));
    expect([provider.getOptions("a", []), early.getOptions("a")]).toEqual([true, false]);
  });

  test("never turn on a feature whose own conditions fail", () => {
    const provider = flags({ features: { a: { conditions: CA } }, rollouts: { a: ALL } });
    expect([undefined, { constraints: {} }, inCanada].map((each) => on(provider, [], each))).toEqual([
      "",
      "",
      "a",
    ]);
  });

  test("`requires` counts a request, an experiment and a rollout, and not an import", () => {
    const provider = flags({
      features: { c: { imports: ["b"] } },
      rollouts: { a: { rules: [{ requires: ["b"] }] }, b: { rules: [{ conditions: CA }] } },
      experiments: { e: trial(["b"]) },
    });
    const cases = [[[]], [["b"]], [[], inCanada], [[], keptIn("treatment")], [["c"]]];
    expect(cases.map((each) => provider.getOptions("a", ...each))).toEqual([false, true, true, true, false]);
  });

  test("rolled-out features come by name, then assigned ones, requested ones and overrides", () => {
    const features = Object.fromEntries([..."abcd"].map((name) => [name, { options: { k: name } }]));
    const provider = flags({ features, rollouts: { d: ALL, c: ALL }, experiments: { e: trial(["b"]) } });
    const options = keptIn("treatment");
    expect(provider.select(["a"], options).features).toEqual(["c", "d", "b", "a"]);
    const cases = [[[]], [[], options], [["a"], options], [["a"], { overrides: { k: "o" } }]];
    expect(cases.map((each) => provider.getOptions("k", ...each))).toEqual(["d", "b", "a", "o"]);
  });

  test("a read decides only what affects its key", () => {
    const asked = [];
    const constraints = new Proxy({}, { getOwnPropertyDescriptor: (_, key) => void asked.push(key) });
    const by = (key, rest) => ({
      rules: [{ conditions: { jsonPointer: `/${key}`, exists: false }, ...rest }],
    });
    const provider = flags({
      rollouts: { a: by("a", { requires: ["b"] }), b: by("b"), c: by("c") },
      experiments: { e: trial(["d"]) },
    });
    expect(provider.getOptions("a", [], { constraints, experiments: true })).toBe(true);
    expect(asked).toEqual(["a", "b"]);
  });

  test.each([
    { now: "2027-01-10" },
    { now: new Date(Number.NaN) },
    { rollouts: "no" },
    { assignments: [] },
    { constraints: new Map() },
  ])("the request option %o is refused", (options) =>
    expect(errorOf(() => flags({}).select([], options)).code).toBe("INVALID_SETTINGS"),
  );
});

test.each([
  ["production", { a: true, b: false }, 1, 0],
  ["staging", { a: false, b: true }, 0, 0],
  [undefined, { a: false, b: false }, 0, 2],
])(
  "in the environment %s, rules, kills and experiments give %j",
  (environment, options, assigned, warned) => {
    const environments = ["Production"];
    const provider = load(
      {
        "_defaults.yaml": "options: { a: false, b: false }",
        "_defaults.production.yaml": "",
        "_defaults.staging.yaml": "",
        "a.yaml": "options: { a: true }",
        "b.yaml": "options: { b: true }",
        "_rollouts/a.json": { rules: [{ environments }] },
        "_rollouts/b.json": { kill: { environments } },
        "_experiments/e.json": trial([], { environments }),
      },
      { environment },
    );
    expect(provider.getAllOptions(["b"])).toEqual(options);
    expect(provider.select([], keptIn("control")).assignments).toHaveLength(assigned);
    expect(provider.warnings.map(({ message }) => message)).toEqual(
      Array(warned).fill(expect.stringMatching(/^This (rule|experiment) is only for Production/)),
    );
  },
);

describe("kills", () => {
  test.each([
    [true, undefined, ""],
    [true, { rollouts: false }, ""],
    [false, undefined, "a"],
    [[], undefined, "a"],
    [{ conditions: CA }, inCanada, ""],
    [{ conditions: CA }, undefined, "a"],
    [{ conditions: { not: CA } }, undefined, ""],
    [[{ conditions: CA }, { from: "2027-01-10" }], at("2027-01-10"), ""],
    [[{ conditions: CA }, { until: "2027-01-10" }], at("2027-01-10"), "a"],
  ])("%j with %j leaves %j on", (kill, options, expected) => {
    const provider = flags({ rollouts: { a: { ...ALL, kill } } });
    expect(on(provider, ["a"], options)).toBe(expected);
    expect(provider.getOptions("a", ["a"], options)).toBe(expected === "a");
    expect(provider.warnings).toEqual([]);
  });

  test("an importer stays on, and what the killed feature imports goes unless something else brings it", () => {
    const features = { a: { imports: ["b"] }, b: { imports: ["c"] }, d: { imports: ["c"] } };
    const provider = flags({ features, rollouts: { b: { kill: true } } });
    expect([["a"], ["b"], ["d", "a"], ["c", "b"]].map((names) => on(provider, names))).toEqual([
      "a",
      "",
      "acd",
      "c",
    ]);
    expect([..."abc"].map((name) => provider.select(["a"]).isEnabled(name))).toEqual([true, false, false]);
  });

  test.each(["control", "treatment"])("an experiment that would bring it assigns no %s", (variant) => {
    const provider = flags({
      features: { a: { imports: ["b"] } },
      rollouts: { b: { kill: { conditions: CA } } },
      experiments: { e: trial(["a"]) },
    });
    const count = (country) => provider.select([], keptIn(variant, { id: 1, country })).assignments.length;
    expect([count("CA"), count("US")]).toEqual([0, 1]);
  });
});

describe("experiments", () => {
  test("overrule the rules of their features, so that a control isn't treated", () => {
    const provider = flags({ rollouts: { a: ALL }, experiments: { e: trial(["a"]) } });
    const cases = [keptIn("control"), keptIn("treatment"), keptIn("control", {}), { constraints: { id: 1 } }];
    expect(cases.map((options) => on(provider, [], options))).toEqual(["", "a", "a", "a"]);
  });

  test("groups of hashVersion 2 are independent, even with similar names", () => {
    const group = (name) => ({ name, range: [0, 0.1], hashVersion: 2 });
    const provider = flags({
      experiments: { x: trial([], { group: group("layer1") }), y: trial([], { group: group("layer2") }) },
    });
    const both = ids(20_000).filter(
      (id) => provider.select([], { constraints: { id }, experiments: true }).assignments.length === 2,
    );
    expect(both).toEqual(
      ids(20_000).filter((id) => ["layer1", "layer2"].every((name) => placeIn(group(name), id) < 0.1)),
    );
    expect(Math.abs(both.length - 200)).toBeLessThan(50);
  });

  const weighted = (control, treatment) => [
    { name: "control", weight: control },
    { name: "treatment", weight: treatment },
  ];
  test.each([
    [{ coverage: 0.0001 }, true],
    [{ variants: weighted(9999, 1) }, true],
    [{ group: { name: "g", range: [0, 0.0001], hashVersion: 2 } }, true],
    [{ from: "2027-01-10", until: "2027-01-11" }, true],
    [{ from: "2027-01-11" }, false],
    [{ until: "2027-01-10" }, false],
    [{ conditions: CA }, false],
    [{ unit: "/other" }, false],
    [{ coverage: 0 }, false],
    [{ variants: weighted(1, 0) }, false],
  ])("with %j, a kept assignment stands: %j", (rest, stands) => {
    const options = { ...keptIn("treatment"), ...at("2027-01-10") };
    const { assignments } = flags({ experiments: { e: trial(["a"], rest) } }).select([], options);
    expect(assignments).toEqual(stands ? options.assignments : []);
  });

  test("the first kept assignment of a group wins, and faulty ones are ignored", () => {
    const part = (range) => trial([], { group: { name: "g", range } });
    const provider = flags({ experiments: { x: part([0, 0.5]), y: part([0.5, 1]) } });
    const entry = (experiment, variant) => ({ experiment, variant });
    const faulty = [
      null,
      5,
      "x",
      [],
      {},
      entry("x"),
      entry("x", "gone"),
      entry("gone", "control"),
      entry({}, {}),
    ];
    for (const id of ids(20)) {
      const given = (assignments) =>
        provider.select([], { constraints: { id }, experiments: true, assignments }).assignments;
      expect(given(faulty)).toEqual(given(undefined));
      expect(
        given([...faulty, entry("y", "control"), entry("x", "control"), entry("y", "treatment")]),
      ).toEqual([entry("y", "control")]);
    }
  });
});
