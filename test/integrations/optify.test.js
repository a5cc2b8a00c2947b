import { join, relative } from "node:path";
import * as optify from "optifold/optify";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";

const { BuilderOptions, CacheInitOptions, CacheOptions, GetOptionsPreferences } = optify;
const { OptionsMetadata, OptionsProvider, OptionsProviderBuilder, OptionsWatcher } = optify;

const greeting = {
  $type: "Optify.ConfigurableString",
  base: { file: "texts/hi.liquid" },
  arguments: { x: "A" },
};
const FILES = {
  ".optify/config.json": { areConfigurableValuesEnabled: true },
  "feature_A.json": {
    metadata: { aliases: ["A"], owners: "a@example.com" },
    options: { config: { n: 1, list: [1] }, greeting },
  },
  "team/b.yaml": "metadata: { aliases: [B] }\nimports: [feature_A]\noptions: { config: { n: 2 } }",
  "mobile.json": { conditions: { jsonPointer: "/client", equals: "ios" }, options: { config: { n: 3 } } },
  "logo.json": { options: { logo: { file: "./texts/hi.liquid" } } },
  "texts/hi.liquid": "Hi {{ x }}",
};
const asIs = { parse: (value) => value };

function prefsWith(method, ...args) {
  const prefs = new GetOptionsPreferences();
  prefs[method](...args);
  return prefs;
}

test("the entry has Optify's classes and nothing else", () => {
  expect(Object.keys(optify).sort().join(" ")).toBe(
    "BuilderOptions CacheInitOptions CacheOptions GetOptionsPreferences OptionsMetadata OptionsProvider " +
      "OptionsProviderBuilder OptionsWatcher OptionsWatcherBuilder WatcherOptions",
  );
});

describe.each(Object.entries({ OptionsProvider, OptionsWatcher }))("%s", (_, Class) => {
  const build = (...args) => Class.build(directory(FILES), ...args);

  test("reads options, as objects that are the caller's own or as JSON", () => {
    const provider = build();
    const schema = z.object({ n: z.number() });
    expect(provider.getOptions("config", ["a", "TEAM/B"], schema)).toEqual({ n: 2 });
    provider.getOptions("config", ["A"], asIs).list.push(2);
    provider.getAllOptions(["A"]).config.list.push(2);
    expect(provider.getOptionsJson("config", ["A"])).toBe('{"n":1,"list":[1]}');
    expect(provider.getAllOptions(["B"])).toEqual({ config: { n: 2, list: [1] }, greeting });
    expect([provider.getAllOptionsJson(["mobile"]), provider.getAllOptionsJson([])]).toEqual([
      '{"config":{"n":3}}',
      "{}",
    ]);
    expect(() => provider.getOptions("config", ["A"], z.string())).toThrow(z.ZodError);
  });

  test.each([
    ["an unknown feature", (p) => p.getOptionsJson("config", ["nope"]), "UNKNOWN_FEATURE"],
    ["an unknown key", (p) => p.getOptionsJson("nope", ["A"]), "UNKNOWN_KEY"],
    ["a key that only other features have", (p) => p.getOptions("logo", ["A"], asIs), "UNKNOWN_KEY"],
    ["no schema", (p) => p.getOptions("config", ["A"]), "INVALID_SETTINGS"],
    ["a plain object as preferences", (p) => p.getAllOptions([], { constraints: {} }), "INVALID_SETTINGS"],
    ["cache options as preferences", (p) => p.getAllOptions([], new CacheOptions()), "INVALID_SETTINGS"],
    ["a number as the cache's options", (p) => p.init(5), "INVALID_SETTINGS"],
  ])("throws for %s", (_, call, code) => {
    expect(errorOf(() => call(build())).code).toBe(code);
  });

  test("describes its features, with absolute paths", () => {
    const root = directory(FILES);
    const provider = Class.build(relative(process.cwd(), root));
    expect(provider.features()).toEqual(["feature_A", "logo", "mobile", "team/b"]);
    expect(["b", "nope"].map((name) => provider.getCanonicalFeatureName(name))).toEqual(["team/b", null]);
    expect(["mobile", "logo", "nope"].map((name) => provider.hasConditions(name))).toEqual([
      true,
      false,
      false,
    ]);
    const all = provider.featuresWithMetadata();
    expect(provider.featuresWithMetadata()).toBe(all);
    expect(Object.keys(all)).toEqual(provider.features());
    expect(all.logo).toBeInstanceOf(OptionsMetadata);
    const read = (each) => [each.name(), each.aliases(), each.owners(), each.dependents(), each.path()];
    expect([all.feature_A, all.logo].map(read)).toEqual([
      ["feature_A", ["A"], "a@example.com", ["team/b"], join(root, "feature_A.json")],
      ["logo", null, null, null, join(root, "logo.json")],
    ]);
  });

  test.each([
    ["setConstraints", { client: "ios" }, ["feature_A", "mobile"]],
    ["setConstraints", { client: "web" }, ["feature_A", null]],
    ["setConstraintsJson", "{}", ["feature_A", null]],
    ["setConstraints", null, ["feature_A", "mobile"]],
    ["setConstraintsJson", null, ["feature_A", "mobile"]],
  ])("filters after %s(%j)", (method, value, mapped) => {
    const provider = build();
    const prefs = prefsWith("setConstraints", { client: "earlier" });
    prefs[method](value);
    expect(provider.mapFeatureNames(["a", "MOBILE"], prefs)).toEqual(mapped);
    expect(provider.getFilteredFeatures(["a", "MOBILE"], prefs)).toEqual(mapped.filter(Boolean));
    expect(provider.getOptions("config", ["a", "MOBILE"], asIs, prefs).n).toBe(mapped[1] ? 3 : 1);
  });

  test.each([
    ["setOverrides", { config: { n: 9 } }],
    ["setOverridesJson", '{"config":{"n":9}}'],
  ])("%s lays options on top until it is cleared, and rules out the cache", (method, value) => {
    const provider = build();
    const prefs = prefsWith(method, value);
    const read = (cache) => [
      prefs.hasOverrides(),
      provider.getOptions("config", ["A"], asIs, prefs, cache).n,
    ];
    expect(read()).toEqual([true, 9]);
    expect(errorOf(() => read(new CacheOptions())).message).toContain("Caching when overrides are given");
    prefs[method](null);
    expect(read(new CacheOptions())).toEqual([false, 1]);
  });

  test("without name conversion it takes only canonical names", () => {
    const provider = build();
    const prefs = prefsWith("setSkipFeatureNameConversion", true);
    expect(provider.getFilteredFeatures(["feature_A"], prefs)).toEqual(["feature_A"]);
    expect(errorOf(() => provider.getAllOptions(["A"], prefs)).message).toContain('write "feature_A"');
  });

  test.each(["Values", "Strings"])("configurable%s need both the preference and the directory", (word) => {
    const provider = build();
    const prefs = new GetOptionsPreferences();
    const cache = new CacheOptions();
    const read = (from) => [
      prefs[`areConfigurable${word}Enabled`](),
      from.getOptions("greeting", ["A"], asIs, prefs, cache),
    ];
    expect(read(provider)).toEqual([false, greeting]);
    prefs[`enableConfigurable${word}`]();
    expect(read(provider)).toEqual([true, "Hi A"]);
    expect(read(Class.build(directory({ ...FILES, ".optify/config.json": {} })))).toEqual([true, greeting]);
    prefs[`disableConfigurable${word}`]();
    expect(read(provider)).toEqual([false, greeting]);
  });

  test("cache options give one instance for a key, features and schema, up to maxSize", () => {
    const provider = build();
    const cache = new CacheOptions();
    const read = (features, schema = asIs) => provider.getOptions("config", features, schema, null, cache);
    const first = read(["A"]);
    expect(read(["FEATURE_A"])).toBe(first);
    for (const other of [read(["B"]), read(["A"], { ...asIs }), provider.getOptions("config", ["A"], asIs)]) {
      expect(other).not.toBe(first);
    }
    expect(provider.getAllOptions(["A"], null, cache)).toBe(provider.getAllOptions(["a"], null, cache));

    expect(provider.init(new CacheInitOptions(1))).toBe(provider);
    const kept = read(["A"]);
    expect(read(["A"])).toBe(kept);
    read(["B"]);
    expect(read(["A"])).not.toBe(kept);
    const bySchema = read(["A"]);
    read(["A"], { ...asIs });
    expect(read(["A"])).not.toBe(bySchema);
    expect(provider.init().init(new CacheInitOptions())).toBe(provider);
  });

  test.each([
    ["NONE", null],
    ["CONFIGURABLE_STRINGS", ["feature_A"]],
    ["KEY_NAME", ["feature_A", "logo"]],
  ])("tracks file references in the mode %s", (mode, features) => {
    const options = new BuilderOptions();
    options.setTrackFileReferencesMode(mode);
    const provider = build(options);
    expect(provider.getFeaturesReferencingFile("texts/hi.liquid")).toEqual(features);
    expect(provider.getFeaturesReferencingFile("other.txt")).toBeNull();
    expect(() => provider.getFeaturesReferencingFile()).toThrow("The path must be a string");
  });

  test("optifold's additions to the file format are off", () => {
    const options = {
      list: { $append: [1] },
      slots: { template: "<<a>>", values: { a: 1 } },
      marked: { $type: "ConfigurableString", template: "<<a>>", values: { a: 1 } },
      text: "${list}",
    };
    const provider = Class.buildFromDirectories([
      directory({ ".optify/config.json": { placeholders: true }, "a.json": { options } }),
      directory({ "_defaults.json": { options: { n: 1 } } }),
    ]);
    expect(provider.features()).toEqual(["_defaults", "a"]);
    expect(provider.getAllOptions(["a"], prefsWith("enableConfigurableValues"))).toEqual(options);
  });
});

test("the builder joins directories", () => {
  const builder = new OptionsProviderBuilder();
  builder.addDirectory(directory(FILES));
  builder.addDirectory(directory({ "c.json": { imports: ["team/b"] } }));
  expect(builder.build()).toBeInstanceOf(OptionsProvider);
  expect(builder.build().getOptions("config", ["c"], asIs).n).toBe(2);
});

test.each([
  ["broken JSON", () => prefsWith("setOverridesJson", "{"), "INVALID_SETTINGS"],
  ["an unknown mode", () => new BuilderOptions().setTrackFileReferencesMode("ALL"), "INVALID_SETTINGS"],
  ["a cache of no size", () => new CacheInitOptions(0), "INVALID_SETTINGS"],
  ["a missing directory", () => OptionsProvider.build(join(directory(), "none")), "INVALID_FEATURES"],
])("%s is refused", (_, call, code) => {
  expect(errorOf(call).code).toBe(code);
});
