import { createProvider, loadProvider } from "optifold";
import { describe, expect, test } from "vitest";
import { bundleOf } from "../support/bundles.js";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, FEATURES } from "../support/files.js";
import { fc } from "../support/seeded.js";

const example = bundleOf(FEATURES);
const changed = (change) => {
  const copy = structuredClone(example);
  change(copy, copy.directories[0]);
  return copy;
};

test("a bundle serves what its directory does, at the same revision", async () => {
  const direct = await loadProvider(FEATURES);
  for (const bundled of [createProvider(example), await loadProvider({ load: async () => example })]) {
    expect([bundled.revision, example.revision]).toEqual([direct.revision, direct.revision]);
    for (const { name } of direct.features()) {
      expect(JSON.stringify(bundled.getAllOptions([name]))).toBe(
        JSON.stringify(direct.getAllOptions([name])),
      );
    }
  }
});

test("the caller's bundle is neither frozen nor followed", () => {
  const bundle = structuredClone(example);
  const provider = createProvider(bundle);
  bundle.directories[0].files["_defaults.yaml"].options.myConfig = 0;
  expect(provider.getAllOptions([])).toEqual(createProvider(example).getAllOptions([]));
});

describe("the revision", () => {
  const n = { $type: "Optify.ConfigurableString", base: { file: "n.txt" } };
  const base = { "a.json": { options: { n, m: [1, 2] } }, "n.txt": "one\n" };
  const revisionOf = async (files) =>
    (await loadProvider(directory(files), { configurableValues: true })).revision;

  test.each([
    ["the place, line ends and unused files", { ...base, "n.txt": "one\r\n", "notes.md": "x" }, true],
    ["format and comments", { "a.yaml": `# A\n${JSON.stringify(base["a.json"])}`, "n.txt": "one\n" }, true],
    ["a value", { ...base, "a.json": { options: { n, m: [2, 1] } } }, false],
    ["the order of keys, which results keep", { ...base, "a.json": { options: { m: [1, 2], n } } }, false],
    ["a name", { "b.json": base["a.json"], "n.txt": "one\n" }, false],
    ["a text file", { ...base, "n.txt": "two\n" }, false],
    ["an empty feature", { ...base, "b.json": {} }, false],
  ])("given a change of %s", async (_, files, isSame) => {
    expect((await revisionOf(files)) === (await revisionOf(base))).toBe(isSame);
  });
});

test.each([
  ["no revision", (bundle) => delete bundle.revision, "doesn't match its revision"],
  ["a lost file", (_, { files }) => delete files["feature_A.yaml"], "doesn't match its revision"],
  ["an added text", (_, { texts }) => Object.assign(texts, { a: "" }), "doesn't match its revision"],
  ["a setting turned on", (_, { settings }) => Object.assign(settings, { placeholders: true }), "revision"],
  ["an unknown setting", (_, { settings }) => Object.assign(settings, { fileRoots: [] }), "malformed"],
  ["no directories", (bundle) => bundle.directories.pop(), "missing or malformed"],
  ["no texts", (_, first) => delete first.texts, "missing or malformed"],
  ["a format of 0", (bundle) => Object.assign(bundle, { format: 0 }), "format is unknown"],
  ["a format in quotes", (bundle) => Object.assign(bundle, { format: "1" }), "format is unknown"],
])("a bundle with %s is refused as damaged", (_, change, fault) => {
  const { code, message } = errorOf(() => createProvider(changed(change)));
  expect([code, message]).toEqual(["INVALID_FEATURES", expect.stringMatching(/^The bundle is damaged/)]);
  expect(message).toContain(fault);
});

test("a bundle with any one value replaced is refused", () => {
  const pathsIn = (value, path) =>
    Object.entries(typeof value === "object" && value ? value : {}).flatMap(([key, child]) => [
      [...path, key],
      ...pathsIn(child, [...path, key]),
    ]);
  const damage = fc.tuple(fc.constantFrom(...pathsIn(example, [])), fc.jsonValue({ maxDepth: 1 }));
  fc.assert(
    fc.property(damage, ([path, value]) => {
      const bundle = changed((copy) => {
        path.slice(0, -1).reduce((parent, key) => parent[key], copy)[path.at(-1)] = value;
      });
      fc.pre(JSON.stringify(bundle) !== JSON.stringify(example));
      expect(errorOf(() => createProvider(bundle)).code).toBe("INVALID_FEATURES");
    }),
  );
});

test("a newer format is refused by name, whatever it holds", () => {
  expect(errorOf(() => createProvider({ format: 3, anything: [] })).problems).toEqual([
    {
      message: "The bundle has format 3, and this version of optifold reads up to format 2.",
      hint: "Upgrade optifold, or make the bundle with this version.",
    },
  ]);
});

test("a bundle that needs placeholders is refused unless the code turns them on", async () => {
  const config = { ".optify/config.json": { placeholders: true } };
  const bundle = bundleOf(directory({ ...config, "a.json": { options: { n: "${TOKEN}" } } }));
  const refusal = { problems: [{ file: "a.json", hint: expect.stringContaining("placeholders: true") }] };
  expect(errorOf(() => createProvider(bundle))).toMatchObject(refusal);
  expect(errorOf(() => createProvider(bundle, { placeholders: false }))).toMatchObject(refusal);
  expect(await rejectionOf(loadProvider({ load: async () => bundle }))).toMatchObject(refusal);
  const placeholders = { resolvers: [{ TOKEN: "t" }] };
  expect(createProvider(bundle, { placeholders }).getOptions("n", ["a"])).toBe("t");
});

test("a bundle has the text files of configurable values that only the code turns on", async () => {
  const n = { $type: "Optify.ConfigurableString", base: { file: "n.txt" } };
  const root = directory({ "a.json": { options: { n } }, "n.txt": "one" });
  const bundle = bundleOf(root);
  for (const [configurableValues, value] of [
    [true, "one"],
    [undefined, n],
  ]) {
    const provider = createProvider(bundle, { configurableValues });
    expect(provider.getOptions("n", ["a"])).toEqual(value);
    expect(provider.revision).toBe((await loadProvider(root, { configurableValues })).revision);
  }
});
