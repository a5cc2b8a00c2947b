import { rmSync } from "node:fs";
import { join } from "node:path";
import { createProvider, loadProvider, loadProviderSync } from "optifold";
import { createProvider as createCoreProvider } from "optifold/core";
import { describe, expect, test } from "vitest";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";
import { cli } from "../support/processes.js";

const FILES = {
  "_defaults.yaml": "options: { applied: [] }",
  "a.yaml": "metadata: { aliases: [first] }\noptions: { applied: { $append: [a] } }",
  "b.yaml": "options: { applied: { $append: [b] } }",
  "c.yaml": "options: { applied: { $append: [c] } }",
  "mobile.yaml": "conditions: { jsonPointer: /client, equals: ios }",
};

function rollout(features, rest) {
  return { unit: "/user/id", variants: [{ name: "on", features }], ...rest };
}

function filesWith(experiments) {
  const entries = Object.entries(experiments).map(([name, file]) => [`_experiments/${name}.yaml`, file]);
  return directory({ ...FILES, ...Object.fromEntries(entries) });
}

const request = { constraints: { user: { id: "user-1" } }, experiments: true };

describe("experiments: true", () => {
  test("puts assigned features first, by experiment name, and then the requested ones", () => {
    const provider = loadProviderSync(filesWith({ zebra: rollout(["FIRST"]), "team/ant": rollout(["c"]) }));
    const selection = provider.select(["b"], request);
    expect(selection.features).toEqual(["c", "a", "b"]);
    expect(selection.isEnabled("a")).toBe(true);
    expect(selection.assignments).toEqual([
      { experiment: "team/ant", variant: "on" },
      { experiment: "zebra", variant: "on" },
    ]);
    expect([selection.assignments, ...selection.assignments].every(Object.isFrozen)).toBe(true);
    expect(provider.getOptions("applied", ["b"], request)).toEqual(["c", "a", "b"]);
    expect(provider.getAllOptions(["c"], request)).toEqual({ applied: ["a", "c"] });
    expect(provider.features().map(({ name }) => name)).toEqual(["a", "b", "c", "mobile"]);
  });

  test.each([
    ["without the option", { constraints: request.constraints }],
    ["when it is false", { ...request, experiments: false }],
    ["without constraints", { experiments: true }],
    ["without the unit", { constraints: { user: {} }, experiments: true }],
  ])("assigns nothing %s", (_, options) => {
    const selection = loadProviderSync(filesWith({ exp: rollout(["a"]) })).select(["b"], options);
    expect([selection.features, selection.assignments]).toEqual([["b"], []]);
  });

  test("an experiment's conditions decide who takes part", () => {
    const conditions = { jsonPointer: "/country", in: ["CA", "US"] };
    const provider = loadProviderSync(filesWith({ exp: rollout(["a"], { conditions }) }));
    const count = (country) =>
      provider.select([], { ...request, constraints: { ...request.constraints, country } }).assignments
        .length;
    expect(["CA", "FR", undefined].map(count)).toEqual([1, 0, 0]);
  });

  test("a feature's own conditions drop it, and the assignment stands", () => {
    const selection = loadProviderSync(filesWith({ exp: rollout(["mobile", "a"]) })).select([], request);
    expect([selection.features, selection.assignments.length]).toEqual([["a"], 1]);
  });

  test("fifty experiments add no cache entries to a key that two of them touch", () => {
    const names = Array.from({ length: 50 }, (_, at) => `e${at}`);
    const each = (make) => Object.fromEntries(names.map((name, at) => [name, make(name, at)]));
    const provider = createProvider({
      defaults: { hot: {} },
      features: each((name, at) => ({ options: { [at < 2 ? "hot" : "cold"]: { [name]: true } } })),
      experiments: each((name) => rollout([name], { coverage: 0.5 })),
    });
    for (let id = 1; id <= 200; id++)
      provider.getOptions("hot", [], { ...request, constraints: { user: { id } } });
    expect(provider.stats()).toMatchObject({ hits: 196, misses: 4, size: 4 });
  });
});

describe("load errors", () => {
  const unit = "unit: /user/id\n";
  const variants = "variants: [{ name: a }]\n";

  test.each([
    [
      `${unit}variants:\n  - name: a\n    features: [b, mobil]`,
      4,
      'no feature named "mobil".\n  Did you mean "mobile"?',
    ],
    [`${unit}variants:\n  - { name: a, weight: -1 }`, 3, "variants[0].weight must be >= 0"],
    [`${unit}variants:\n  - { name: a, weight: 50% }`, 3, "variants[0].weight must be of type number"],
    [`${unit}variants:\n  - { name: a, weight: 0 }`, 2, "The weights add up to 0."],
    [
      `${unit}variants: [{ name: a, weight: 1.0e+308 }, { name: b, weight: 1.0e+308 }]`,
      2,
      "add up to Infinity",
    ],
    [`${unit}variants:\n  - { name: a, weight: 9 }\n  - { name: b }`, 4, 'The variant "b" has no weight'],
    [`${unit}variants:\n  - { name: a }\n  - { name: a }`, 4, 'two variants named "a"'],
    [`${unit}variants:\n  - { name: a, feature: [b] }`, 3, 'Did you mean "features"?'],
    [`${unit}variants: []`, 2, "variants must"],
    [`${unit}${variants}coverage: 20`, 3, "coverage must be <= 1.\n  For example: 0.2"],
    [`${unit}${variants}coverage:`, 3, "coverage must be of type number"],
    [`${unit}${variants}covrage: 0.2`, 3, 'Did you mean "coverage"?'],
    [`${unit}${variants}seed: 2`, 3, "seed must be of type string"],
    [`${unit}${variants}group: { name: g, range: [0.5, 0.5] }`, 3, "The range must end after it starts."],
    [`${unit}${variants}group: { name: g, range: [0, 50] }`, 3, "group.range[1] must be <= 1"],
    [`${unit}${variants}conditions: { jsonPointer: /a, matches: "(" }`, 3, "("],
    [`${unit}${variants}conditions: {}`, 3, "condition"],
    [`unit: user.id\n${variants}`, 1, "JSON Pointer"],
    [`unit: ""\n${variants}`, 1, "JSON Pointer"],
    [variants, 1, "unit is required"],
    [`${unit}variants: [`, 2, "]"],
  ])("%j", (text, line, message) => {
    const root = filesWith({ exp: text });
    const error = errorOf(() => loadProviderSync(root));
    expect(error.code).toBe("INVALID_FEATURES");
    expect(error.problems).toMatchObject([{ file: join(root, "_experiments/exp.yaml"), line }]);
    expect(error.message).toContain(message);
  });

  const member = (name, range, rest) => rollout([], { group: { name, range }, ...rest });

  test("each range that overlaps another of its group names the other file", () => {
    const root = filesWith({
      wide: member("g", [0, 0.8]),
      inner: member("g", [0.1, 0.2]),
      late: member("g", [0.7, 0.9]),
      adjacent: member("g", [0.9, 1]),
      elsewhere: member("h", [0, 1]),
    });
    const message = `The range overlaps [0, 0.8] of ${join(root, "_experiments/wide.yaml")} in the group "g".`;
    expect(errorOf(() => loadProviderSync(root)).problems).toMatchObject([
      { file: join(root, "_experiments/inner.yaml"), message },
      { file: join(root, "_experiments/late.yaml"), message },
    ]);
  });

  test("a group has one unit", () => {
    const root = filesWith({ a: member("g", [0, 0.5]), b: member("g", [0.5, 1], { unit: "/device" }) });
    expect(errorOf(() => loadProviderSync(root)).problems).toMatchObject([{ path: ["unit"] }]);
  });

  test("two files can't share a name", () => {
    const root = write(filesWith({ exp: rollout([]) }), { "_experiments/Exp.json": rollout([]) });
    expect(errorOf(() => loadProviderSync(root)).message).toContain("is already taken by");
  });
});

test("a reload follows experiments, and a selection keeps its own revision", async () => {
  const root = filesWith({ exp: rollout(["a"], { coverage: 0 }) });
  const provider = await loadProvider(root);
  const before = provider.select([], request);

  write(root, { "_experiments/exp.yaml": rollout(["a"]) });
  expect(await provider.reload()).toMatchObject({ previousRevision: before.revision, changedFeatures: [] });
  expect(provider.revision).not.toBe(before.revision);
  expect([before.features, provider.select([], request).features]).toEqual([[], ["a"]]);

  rmSync(join(root, "a.yaml"));
  expect((await rejectionOf(provider.reload())).message).toContain('There is no feature named "a".');
  expect(provider.getOptions("applied", [], request)).toEqual(["a"]);

  rmSync(join(root, "_experiments"), { recursive: true });
  await provider.reload();
  expect(provider.select([], request).assignments).toEqual([]);
});

test("a bundle assigns as its directory does", () => {
  const variants = [{ name: "control" }, { name: "new", features: ["a"] }];
  const root = filesWith({ "team/exp": { unit: "/id", coverage: 0.5, variants } });
  const bundle = JSON.parse(cli(["bundle", "--dir", root]).stdout);
  const [expected, ...others] = [
    loadProviderSync(root),
    createProvider(bundle),
    createCoreProvider(bundle),
  ].map((provider) =>
    Array.from({ length: 100 }, (_, id) => {
      const selection = provider.select([], { constraints: { id }, experiments: true });
      return `${selection.assignments[0]?.variant} ${selection.getOptions("applied")}`;
    }),
  );
  expect(new Set(expected)).toEqual(new Set(["undefined ", "control ", "new a"]));
  expect(others).toEqual([expected, expected]);
});

test("dump --experiments applies what the constraints are assigned", () => {
  const root = filesWith({ exp: rollout(["a"]) });
  const args = ["dump", "b", "--dir", root, "--constraints", JSON.stringify(request.constraints)];
  expect(JSON.parse(cli([...args, "--experiments"]).stdout)).toEqual({ applied: ["a", "b"] });
  expect(JSON.parse(cli(args).stdout)).toEqual({ applied: ["b"] });
});
