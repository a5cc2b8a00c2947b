import { createProvider, loadProvider, loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { z } from "zod";
import { errorOf, rejectionOf } from "../support/errors.js";
import { FEATURES } from "../support/files.js";

const CONTENT = { defaults: { k: 1 } };

test.each([
  [{ enviroment: "prod" }, 'Did you mean "environment"?'],
  [{ colour: true }, "The settings here are defaults, environment,"],
  [{ cache: { maxx: 1 } }, 'The setting "cache.maxx" is unknown.'],
  [{ cache: { max: 0 } }, '"cache.max" must be a whole number from 1'],
  [{ cache: { ttl: 1.5 } }, '"cache.ttl" must be a whole number'],
  [{ cache: 100 }, '"cache" must be false or { max, maxBytes, ttl }'],
  [{ unknownFeatures: "skip" }, 'must be "throw" or "ignore"'],
  [{ configurableValues: "true" }, "must be true or false"],
  [{ environment: "" }, "must be a string that isn't empty"],
  [{ env: {} }, '"env.prefix" must be a string'],
  [{ args: "--a=1" }, "must be a list of strings"],
  [{ defaults: { path: "local.yaml", optinal: true } }, 'Did you mean "optional"?'],
  [{ defaults: 1 }, '"defaults" must be an object of options'],
  [{ defaults: { k: new Date(0) } }, "k is an instance of a class"],
  [{ schemas: { k: "number" } }, "a schema for each key"],
  [{ schemaPath: new URL("https://schemas.invalid/s.json") }, "neither a path nor a file URL"],
  [{ validateOnStart: true }, 'must be "features" or "defaults" or false'],
  [{ placeholders: { onMissing: "skip" } }, '"placeholders.onMissing" must be'],
  [{ watch: { debounce: 1 } }, 'Did you mean "debounceMs"?'],
  [{ onBeforeReload: true }, "must be a function"],
  [null, "The settings must be a plain object, not null."],
])("the settings %j are refused by every way to make a provider", async (settings, reason) => {
  const errors = [
    errorOf(() => createProvider(CONTENT, settings)),
    errorOf(() => loadProviderSync(FEATURES, settings)),
    await rejectionOf(loadProvider(FEATURES, settings)),
  ];
  for (const { code, message } of errors) {
    expect(code).toBe("INVALID_SETTINGS");
    expect(message).toContain(reason);
  }
});

test("all faulty settings are reported at once", () => {
  const { problems } = errorOf(() => createProvider(CONTENT, { wach: true, cache: { max: -1 }, args: [1] }));
  expect(problems.map(({ message }) => /"(.*?)"/.exec(message)[1])).toEqual(["wach", "args", "cache.max"]);
});

test("a setting that is undefined is absent", () => {
  const settings = { environment: undefined, cache: { max: undefined }, placeholders: undefined };
  expect(createProvider(CONTENT, settings).getOptions("k", [])).toBe(1);
});

test.each([
  [undefined, "not from undefined"],
  ["", "not from an empty string"],
  [[], "The list of directories is empty."],
  [CONTENT, "call createProvider"],
  ["a\0b", "neither a path nor a file URL"],
  [new URL("https://features.invalid/"), "neither a path nor a file URL"],
])("features can't be loaded from %j", async (from, reason) => {
  for (const error of [errorOf(() => loadProviderSync(from)), await rejectionOf(loadProvider(from))]) {
    expect(error.code).toBe("INVALID_SETTINGS");
    expect(error.message).toContain(reason);
  }
});

test.each([
  ["features", "INVALID_SETTINGS", "Load a directory with loadProvider"],
  [{ feature: {} }, "INVALID_SETTINGS", 'Did you mean "features"?'],
  [{ ...CONTENT, cache: false }, "INVALID_SETTINGS", "Settings go in the next argument."],
  [{ features: [] }, "INVALID_SETTINGS", "features must be a plain object, not an array"],
  [{}, "INVALID_FEATURES", "neither features nor defaults"],
  [{ features: { a: 1 } }, "INVALID_FEATURES", "a: It must be an object, not a number."],
  [{ features: { a: { k: 1 } } }, "INVALID_FEATURES", 'Move it under "options"'],
])("the content %j is refused", (content, code, reason) => {
  const error = errorOf(() => createProvider(content));
  expect(error.code).toBe(code);
  expect(error.message).toContain(reason);
});

test("request options in the wrong place are refused, with the right place", () => {
  const provider = createProvider(CONTENT);
  expect(errorOf(() => provider.getOptions("k", [], z.number())).message).toContain("Pass it as { schema }.");
  expect(errorOf(() => provider.select([]).getAllOptions({ overrides: {} })).message).toContain(
    "to select()",
  );
});
