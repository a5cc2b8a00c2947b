import { join } from "node:path";
import { createProvider, loadProviderSync } from "optifold";
import * as v from "valibot";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";

const zod = z.object({ name: z.string(), servers: z.array(z.object({ port: z.number() })) });
const valibot = v.object({ name: v.string(), servers: v.array(v.object({ port: v.number() })) });
const jsonSchema = {
  type: "object",
  required: ["name"],
  properties: {
    name: { type: "string" },
    servers: { type: "array", items: { properties: { port: { type: "number" } } } },
  },
};

const FILES = {
  "_defaults.yaml": "options:\n  pool:\n    name: main\n    servers:\n      - port: 1\n",
  "more.yaml": "options:\n  pool:\n    servers:\n      $append:\n        - port: 2\n        - port: three\n",
  "numbered.yaml": "options:\n  pool:\n    name: 7\n",
  "nameless.yaml": "options:\n  pool:\n    name: { $delete: true }\n",
};

describe.each([
  ["Zod", zod],
  ["Valibot", valibot],
  ["Zod's parse", { parse: (value) => zod.parse(value) }],
  ["Valibot's parse", { parse: (value) => v.parse(valibot, value) }],
  ["a Standard Schema that is a function", Object.assign(() => {}, { "~standard": valibot["~standard"] })],
  ["JSON Schema", jsonSchema],
  ["JSON Schema 2020-12", { $schema: "https://json-schema.org/draft/2020-12/schema", ...jsonSchema }],
])("%s", (_, schema) => {
  function load() {
    const root = directory(FILES);
    return { root, provider: loadProviderSync(root, { schemas: { pool: schema }, validateOnStart: false }) };
  }

  test("gives one frozen instance of a valid value", () => {
    const { provider } = load();
    const pool = provider.getOptions("pool", []);
    expect(pool).toEqual({ name: "main", servers: [{ port: 1 }] });
    expect([pool, pool.servers, pool.servers[0]].every(Object.isFrozen)).toBe(true);
    expect(provider.select([]).getOptions("pool")).toBe(pool);
    expect(provider.getAllOptions([]).pool).toBe(pool);
  });

  test("names each bad path, down to an array's element, and the line that set it", () => {
    const { root, provider } = load();
    const error = errorOf(() => provider.getOptions("pool", ["more", "numbered"]));
    expect(error.code).toBe("INVALID_OPTIONS");
    expect(error.problems).toMatchObject([
      { path: ["pool", "name"], file: join(root, "numbered.yaml"), line: 3 },
      { path: ["pool", "servers", 2, "port"], file: join(root, "more.yaml"), line: 6 },
    ]);
    expect(error.problems[1].message).toMatch(/^pool\.servers\[2\]\.port\b.*number/);
  });

  test("blames the feature that deleted a required key", () => {
    const { root, provider } = load();
    expect(errorOf(() => provider.getAllOptions(["nameless"])).problems).toMatchObject([
      { path: ["pool", "name"], file: join(root, "nameless.yaml"), line: 3 },
    ]);
  });

  test("checks overrides, which can also mend a value", () => {
    const { provider } = load();
    const read = (name) => provider.getOptions("pool", ["numbered"], { overrides: { pool: { name } } });
    expect(read("seven").name).toBe("seven");
    expect(errorOf(() => read(null)).problems).toMatchObject([{ file: "overrides", path: ["pool", "name"] }]);
  });
});

const content = {
  defaults: { api: { url: "https://example.com/v1", seconds: 2 } },
  features: {
    slow: { metadata: { aliases: ["s"] }, options: { api: { seconds: 9 } } },
    relative: { options: { api: { url: "/v1" } } },
    off: { options: { api: { $delete: true } } },
    extra: { options: { extra: 1 } },
  },
};

function providerWith(schemas) {
  return createProvider(content, { schemas, validateOnStart: false });
}

describe("a schema's output", () => {
  test("holds derived values, defaults and class instances, of which only plain data is frozen", () => {
    const retries = [1, 2];
    const api = z
      .object({ url: z.string(), seconds: z.number(), mode: z.string().default("safe") })
      .transform(({ url, seconds, mode }) => ({ url: new URL(url), ms: seconds * 1000, mode, retries }));
    const value = providerWith({ api }).getOptions("api", ["slow"]);
    expect(value).toEqual({ url: new URL("https://example.com/v1"), ms: 9000, mode: "safe", retries });
    expect([value, value.retries, value.url, retries].map(Object.isFrozen)).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  test("a schema that changes its input changes nobody else's value", () => {
    const provider = providerWith({});
    const schema = { parse: (api) => Object.assign(api, { seconds: 0 }) };
    expect(provider.getOptions("api", [], { schema }).seconds).toBe(0);
    expect(provider.getOptions("api", []).seconds).toBe(2);
  });

  test("is not what a placeholder sees", () => {
    const schemas = { a: z.number().transform((a) => a * 2) };
    const provider = createProvider({ defaults: { a: 1, b: "${a}" } }, { schemas, placeholders: true });
    expect(provider.getAllOptions([])).toEqual({ a: 2, b: 1 });
  });

  test("a key that no selected layer mentions is undefined, but a deleted one must pass", () => {
    const provider = providerWith({ api: z.object({}), extra: z.number() });
    expect(provider.getOptions("extra", [])).toBeUndefined();
    expect(errorOf(() => provider.getOptions("api", ["off"])).problems).toMatchObject([{ file: "off" }]);
    expect(provider.getOptions("api", ["off"], { schema: z.any().default("none") })).toBe("none");
  });
});

describe("validation", () => {
  test("runs once for each cache entry and schema", () => {
    const [configured, own] = [vi.fn((api) => api), vi.fn(() => undefined)];
    const provider = providerWith({ api: { parse: configured } });
    const schema = { parse: own };
    for (const features of [["slow"], ["S"], ["extra", "slow"], [], ["extra"]]) {
      provider.getOptions("api", features);
      provider.getAllOptions(features);
      provider.getOptions("api", features, { schema });
      provider.select(features).getOptions("api", { schema });
    }
    expect([configured.mock.calls.length, own.mock.calls.length]).toEqual([2, 2]);
  });

  test("a schema in the call replaces the configured one, for that call alone", () => {
    const provider = providerWith({ api: z.string() });
    const schema = v.object({ seconds: v.number() });
    expect(provider.getOptions("api", [], { schema })).toEqual({ seconds: 2 });
    expect(errorOf(() => provider.getOptions("api", [])).code).toBe("INVALID_OPTIONS");
    expect(errorOf(() => provider.getOptions("api", [])).code).toBe("INVALID_OPTIONS");
  });

  test("a JSON Schema checks formats, and suggests a key", () => {
    const schema = { additionalProperties: false, properties: { url: { format: "uri" }, second: {} } };
    expect(
      errorOf(() => providerWith({ api: schema }).getOptions("api", ["relative"])).problems,
    ).toMatchObject([
      { message: "api.seconds is not a known key.", hint: 'Did you mean "second"?' },
      { message: 'api.url must match format "uri".', file: "relative" },
    ]);
  });

  const toUrl = ({ url }) => new URL(url);
  test.each([
    ["Zod", z.any().transform(toUrl)],
    ["Valibot", v.pipe(v.any(), v.transform(toUrl))],
    ["parse", { parse: toUrl }],
  ])("what a transform of %s throws is a fault of the options, and the cause", (_, api) => {
    expect(errorOf(() => providerWith({ api }).getOptions("api", ["relative"]))).toMatchObject({
      code: "INVALID_OPTIONS",
      problems: [{ message: "api: Invalid URL", file: "relative" }],
      cause: { code: "ERR_INVALID_URL" },
    });
  });
});

describe("a schema that can't be used", () => {
  test.each([
    ["a Zod refinement", z.any().refine(async () => true)],
    ["a Zod transform", z.any().transform(async (api) => api)],
    ["Valibot", v.objectAsync({})],
    ["parse", { parse: () => Promise.reject(new Error("late")) }],
    ["JSON Schema", { $async: true, type: "object" }],
  ])("%s that is async, at start and in a call", (_, schema) => {
    const expected = { code: "INVALID_SETTINGS", problems: [{ message: 'The schema for "api" is async.' }] };
    expect(errorOf(() => createProvider(content, { schemas: { api: schema } }))).toMatchObject(expected);
    expect(errorOf(() => providerWith({}).getOptions("api", [], { schema }))).toMatchObject(expected);
  });

  test.each([
    ["a bare shape", { url: z.string() }, "neither a Standard Schema"],
    ["an instance of some class", new Map(), "neither a Standard Schema"],
    ["a JSON Schema with a wrong type", { type: "text" }, "isn't valid"],
    ["a JSON Schema with a $ref to nothing", { $ref: "other.json" }, "other.json"],
    ["a function", () => true, 'The setting "schemas" must be'],
    ["undefined", undefined, 'The setting "schemas" must be'],
  ])("%s", (_, api, message) => {
    expect(errorOf(() => providerWith({ api }))).toMatchObject({
      code: "INVALID_SETTINGS",
      message: expect.stringContaining(message),
    });
  });
});
