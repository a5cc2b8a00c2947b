import { createRequire } from "node:module";
import { OFREPProvider } from "@openfeature/ofrep-provider";
import { OpenFeature } from "@openfeature/server-sdk";
import { createProvider } from "optifold/core";
import { ofrepHandler } from "optifold/ofrep";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { errorOf } from "../../support/errors.js";
import { served, valuesOf } from "../../support/ofrep.js";

const CONTENT = {
  defaults: {
    shop: { fast: false, title: "Shop", limit: 3, tags: ["a"], look: { color: "red" }, none: null, "a.b": 1 },
    odd: { "50%": 1, "a/b é": 2 },
    price: 10,
  },
  features: {
    fast: { options: { shop: { fast: true } } },
    big: { conditions: { jsonPointer: "/plan", equals: "pro" }, options: { shop: { limit: 9 } } },
    cheap: { options: { price: 5 } },
  },
  rollouts: { fast: { rules: [{ conditions: { jsonPointer: "/country", equals: "CA" } }] } },
  experiments: {
    pricing: { unit: "/targetingKey", variants: [{ name: "low", weight: 1, features: ["cheap"] }] },
  },
};
const expose = ["shop", "odd", "price"];

async function clientOf(baseUrl, options) {
  await OpenFeature.setProviderAndWait(baseUrl, new OFREPProvider({ baseUrl, ...options }));
  onTestFinished(() => OpenFeature.clearProviders());
  return OpenFeature.getClient(baseUrl);
}

test.each(["", "/api/flags"])("OpenFeature's client reads every type under the prefix %j", async (prefix) => {
  const provider = createProvider(CONTENT);
  const { url } = await served(provider, { expose, token: "sesame" }, prefix);
  const client = await clientOf(url, { headers: [["Authorization", "Bearer sesame"]] });
  expect(await client.getBooleanDetails("shop.fast", false, { country: "CA" })).toMatchObject({
    value: true,
    reason: "TARGETING_MATCH",
    flagMetadata: { version: provider.revision },
  });
  expect(await client.getBooleanDetails("shop.fast", true)).toMatchObject({ value: false, reason: "STATIC" });
  expect(await client.getStringValue("shop.title", "")).toBe("Shop");
  expect(await client.getNumberValue("shop.limit", 0)).toBe(3);
  expect(await client.getObjectValue("shop.look", {})).toEqual({ color: "red" });
  expect(await client.getObjectValue("shop.tags", [])).toEqual(["a"]);
  expect(await client.getNumberValue("odd.50%", 0)).toBe(1);
  expect(await client.getNumberValue("odd.a/b é", 0)).toBe(2);
});

test("OpenFeature's client gets each error code, and only the log gets the reason", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const provider = createProvider(
    {
      defaults: { ok: 1, list: [1], text: "x", count: 1 },
      features: { hidden: { options: { text: "a${list}", count: -1 } } },
    },
    { schemas: { count: z.number().positive() }, placeholders: true, validateOnStart: false },
  );
  const { url, all } = await served(provider, {
    expose: ["ok", "text", "count"],
    features: () => ["hidden"],
  });
  const client = await clientOf(url);
  const codeOf = async (key, context) => (await client.getNumberDetails(key, 0, context)).errorCode;
  expect(await codeOf("nothing")).toBe("FLAG_NOT_FOUND");
  expect(await codeOf("text")).toBe("PARSE_ERROR");
  expect(await codeOf("count")).toBe("GENERAL");
  expect(await codeOf("ok", { a: JSON.parse("[".repeat(200) + "]".repeat(200)) })).toBe("INVALID_CONTEXT");
  expect((await client.getStringDetails("ok", "")).errorCode).toBe("TYPE_MISMATCH");

  const { body, text } = await all();
  expect(body.flags).toMatchObject([
    { key: "ok", value: 1 },
    { key: "text", errorCode: "PARSE_ERROR" },
    { key: "count", errorCode: "GENERAL" },
  ]);
  expect(text).not.toMatch(/hidden|list/);
  expect(log.mock.calls.map(([error]) => error.message)).toEqual([
    expect.stringContaining("${list}"),
    expect.stringContaining("count"),
  ]);
});

test("a bulk answer has each flag once, and agrees with single answers", async () => {
  const { one, all } = await served(createProvider(CONTENT), {
    expose: ["shop.look", "shop", "shop", "gone"],
  });
  const { flags } = (await all({ country: "CA" })).body;
  expect(flags.map(({ key }) => key).join(" ")).toBe(
    "shop shop.fast shop.title shop.limit shop.tags shop.look shop.look.color",
  );
  for (const flag of flags) expect((await one(flag.key, { country: "CA" })).body).toMatchObject(flag);
  for (const key of [
    "shop.none",
    "shop.a.b",
    "shop.tags.0",
    "shop.title.length",
    "shop.__proto__",
    "gone",
    "",
  ])
    expect(await one(key), key).toMatchObject({ status: 404, body: { key, errorCode: "FLAG_NOT_FOUND" } });
});

test("the ETag follows the answer, and not the revision or the context", async () => {
  const { all } = await served(createProvider(CONTENT), { expose });
  const etag = (await all({ country: "US" })).headers.get("etag");
  for (const sent of [etag, `"other", W/${etag}`])
    expect(await all({ country: "DE" }, { "if-none-match": sent })).toMatchObject({ status: 304, text: "" });
  expect(valuesOf(await all({ country: "CA" }, { "if-none-match": etag }))["shop.fast"]).toBe(true);
});

test("the server chooses features and constraints, and a client's list selects nothing", async () => {
  const plain = await served(createProvider(CONTENT), { expose });
  expect((await plain.one("shop.fast", { features: ["fast", "unknown"] })).body.value).toBe(false);
  const { one } = await served(createProvider(CONTENT), {
    expose,
    features: async () => ["big"],
    constraints: async ({ headers }, context) =>
      headers.has("x-plan") ? { ...context, plan: headers.get("x-plan") } : undefined,
  });
  expect((await one("shop.limit", { plan: "pro" })).body.value).toBe(3);
  expect((await one("shop.limit", { plan: "pro" }, { "x-plan": "free" })).body.value).toBe(3);
  expect((await one("shop.limit", {}, { "x-plan": "pro" })).body.value).toBe(9);
});

test("one flag is an exposure, and a bulk answer or a refused flag isn't", async () => {
  const exposures = [];
  const provider = createProvider(CONTENT, { onExposure: (exposure) => exposures.push(exposure) });
  const { one, all } = await served(provider, { expose: ["price"], experiments: true });
  const split = {
    key: "price",
    value: 5,
    reason: "SPLIT",
    variant: "low",
    metadata: { experiment: "pricing" },
  };
  expect((await all({ targetingKey: "u1" })).body.flags).toEqual([split]);
  expect((await one("price.cents", { targetingKey: "u1" })).status).toBe(404);
  expect(exposures).toEqual([]);
  expect((await one("price", { targetingKey: "u1" })).body).toMatchObject(split);
  expect(exposures).toMatchObject([{ experiment: "pricing", variant: "low", id: "u1" }]);
});

test("it takes a provider from another copy of the package", async () => {
  const other = createRequire(import.meta.url)("optifold/core");
  expect(other.createProvider).not.toBe(createProvider);
  const { one } = await served(other.createProvider(CONTENT), { expose });
  expect((await one("shop.fast", { country: "CA" })).body.value).toBe(true);
});

test.each([
  [undefined, '"expose" must be'],
  [{ expose: [] }, '"expose" must be'],
  [{ expose: ["shop.*"] }, "no wildcards"],
  [{ expose: ["/shop"] }, "with dots"],
  [{ expose, token: "" }, '"token" must be'],
  [{ expose, token: "sesame\n" }, "line break"],
  [{ expose, origins: ["https://app.example.com/"] }, "final slash"],
  [{ expose, origin: [] }, '"origins"'],
])("the options %j are refused", (options, words) => {
  expect(errorOf(() => ofrepHandler(createProvider(CONTENT), options)).message).toContain(words);
});

test("a promise of a provider is refused", () => {
  expect(errorOf(() => ofrepHandler(Promise.resolve(), { expose })).message).toContain("Await loadProvider");
});
