import { OpenFeature, ProviderEvents } from "@openfeature/server-sdk";
import { createProvider, loadProvider } from "optifold";
import { createProvider as createCoreProvider } from "optifold/core";
import { OptifoldProvider } from "optifold/openfeature";
import { afterEach, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";

const content = {
  defaults: {
    shop: { isOpen: true, name: "Books", retries: 0, steps: ["cart", "pay"], "a/b.c": "odd", banner: null },
    "log.level": "info",
    theme: { colour: "white" },
  },
  features: {
    fast: { metadata: { aliases: ["f"] }, options: { shop: { retries: 1 } } },
    faster: { imports: ["fast"] },
    mobile: { conditions: { jsonPointer: "/client", equals: "ios" }, options: { shop: { retries: 2 } } },
    beta: { options: { beta: true } },
    looped: { options: { shop: { name: { template: "<<a>>", values: { a: "<<a>>" } } } } },
  },
  experiments: {
    speed: { unit: "/targetingKey", variants: [{ name: "control" }, { name: "quick", features: ["fast"] }] },
  },
};

async function clientFor(provider, options) {
  await OpenFeature.setProviderAndWait(new OptifoldProvider(provider, options));
  return OpenFeature.getClient();
}

/** A context that the experiment puts in this variant. */
function userIn(provider, variant) {
  const contexts = Array.from({ length: 50 }, (_, n) => ({ targetingKey: `user-${n}` }));
  return contexts.find(
    (constraints) =>
      provider.select([], { constraints, experiments: true }).assignments[0].variant === variant,
  );
}

afterEach(async () => {
  OpenFeature.clearHandlers();
  await OpenFeature.clearProviders();
});

test.each([
  ["Boolean", "shop.isOpen", false, true],
  ["String", "shop.name", "", "Books"],
  ["Number", "shop.retries", -1, 0],
  ["Object", "theme", {}, { colour: "white" }],
  ["Object", "shop.steps", {}, ["cart", "pay"]],
  ["Object", "shop.banner", {}, null],
  ["String", "shop.steps.1", "", "pay"],
  ["String", "shop.steps[1]", "", "pay"],
  ["String", "/shop/steps/0", "", "cart"],
  ["String", "/shop/a~1b.c", "", "odd"],
  ["String", "log.level", "", "info"],
])("the %s flag %s", async (type, key, fallback, expected) => {
  const provider = createProvider(content);
  const details = await (await clientFor(provider))[`get${type}Details`](key, fallback);
  expect([details.value, details.errorCode]).toEqual([expected, undefined]);
  expect(details.flagMetadata).toEqual({ revision: provider.revision, version: provider.revision });
});

describe("reasons", () => {
  const retries = async (client, context) => {
    const { value, reason, variant } = await client.getNumberDetails("shop.retries", -1, context);
    return [value, reason, variant];
  };

  test.each([
    [{}, [0, "DEFAULT", undefined]],
    [{ features: ["F"] }, [1, "TARGETING_MATCH", "fast"]],
    [{ features: ["faster", "beta"] }, [1, "TARGETING_MATCH", "faster"]],
    [{ features: ["fast", "mobile"], client: "ios" }, [2, "TARGETING_MATCH", "mobile"]],
    [{ features: ["fast", "mobile"] }, [1, "TARGETING_MATCH", "fast"]],
  ])("%j gives %j", async (context, expected) => {
    expect(await retries(await clientFor(createProvider(content)), context)).toEqual(expected);
  });

  test("a key that no feature touches is STATIC", async () => {
    const client = await clientFor(createProvider(content));
    expect((await client.getStringDetails("theme.colour", "")).reason).toBe("STATIC");
  });

  test("an experiment gives SPLIT, to its control too, for the paths that it decides", async () => {
    const provider = createProvider(content);
    const [control, quick] = [userIn(provider, "control"), userIn(provider, "quick")];
    const client = await clientFor(provider, { experiments: true });
    expect(await retries(client, quick)).toEqual([1, "SPLIT", "quick"]);
    expect(await retries(client, control)).toEqual([0, "SPLIT", "control"]);
    expect(await retries(client, {})).toEqual([0, "DEFAULT", undefined]);
    expect(await retries(client, { ...quick, features: ["fast"] })).toEqual([1, "TARGETING_MATCH", "fast"]);
    expect((await client.getBooleanDetails("shop.isOpen", false, control)).reason).toBe("DEFAULT");
    expect(await retries(await clientFor(provider), quick)).toEqual([0, "DEFAULT", undefined]);
  });

  test("a value that placeholders lead to counts as the flag's own", async () => {
    const limits = { tries: "${limits:inner}", inner: "${shop:retries}", other: "${theme:colour}" };
    const provider = createProvider(content, { defaults: { limits }, placeholders: true });
    const client = await clientFor(provider, { experiments: true });
    const tries = (context) => client.getNumberDetails("limits.tries", -1, context);
    expect(await tries(userIn(provider, "quick"))).toMatchObject({
      value: 1,
      reason: "SPLIT",
      variant: "quick",
    });
    expect(await tries(userIn(provider, "control"))).toMatchObject({ value: 0, variant: "control" });
    expect(await tries({ features: ["fast"] })).toMatchObject({ reason: "TARGETING_MATCH", variant: "fast" });
    expect((await client.getStringDetails("limits.other", "", userIn(provider, "quick"))).reason).toBe(
      "DEFAULT",
    );
  });

  describe("with a selection in force", () => {
    test("it gives the features and overrides, unless the context has a list", async () => {
      const provider = createProvider(content);
      const client = await clientFor(provider);
      expect(await provider.run(["fast"], () => retries(client))).toEqual([1, "TARGETING_MATCH", "fast"]);
      expect(await provider.run(["fast"], () => retries(client, { features: [] }))).toContain(0);
      const selection = provider.select([], { overrides: { shop: { retries: 9 } } });
      expect(await provider.run(selection, () => retries(client))).toEqual([9, "TARGETING_MATCH", undefined]);
    });

    test("conditions are evaluated against the context, unless the selection has settled them", async () => {
      const provider = createProvider(content);
      const client = await clientFor(provider);
      const settled = provider.select(["mobile"], { constraints: { client: "ios" } });
      expect(await provider.run(["mobile"], () => retries(client))).toContain(0);
      expect(await provider.run(["mobile"], () => retries(client, { client: "ios" }))).toContain(2);
      expect(await provider.run(settled, () => retries(client))).toContain(2);
    });

    test("the context assigns experiments, unless the selection has", async () => {
      const provider = createProvider(content);
      const [control, quick] = [userIn(provider, "control"), userIn(provider, "quick")];
      const client = await clientFor(provider, { experiments: true });
      const settled = provider.select([], { constraints: control, experiments: true });
      expect(await provider.run([], () => retries(client, quick))).toEqual([1, "SPLIT", "quick"]);
      expect(await provider.run(settled, () => retries(client, quick))).toEqual([0, "SPLIT", "control"]);
    });
  });
});

describe("errors", () => {
  test.each([
    ["nothing", {}, "FLAG_NOT_FOUND"],
    ["shop.nothing", {}, "FLAG_NOT_FOUND"],
    ["shop.name.length", {}, "FLAG_NOT_FOUND"],
    ["shop.constructor", {}, "FLAG_NOT_FOUND"],
    ["beta", {}, "FLAG_NOT_FOUND"],
    ["", {}, "FLAG_NOT_FOUND"],
    ["/shop/~", {}, "FLAG_NOT_FOUND"],
    ["shop.retries", {}, "TYPE_MISMATCH"],
    ["shop.banner", {}, "TYPE_MISMATCH"],
    ["shop", {}, "TYPE_MISMATCH"],
    ["shop.name", { features: ["fats"] }, "INVALID_CONTEXT"],
    ["shop.name", { features: "fast" }, "INVALID_CONTEXT"],
    ["shop.name", { features: [1] }, "INVALID_CONTEXT"],
    ["shop.name", { features: ["looped"] }, "PARSE_ERROR"],
  ])("%j with %j is %s", async (key, context, errorCode) => {
    const client = await clientFor(createProvider(content));
    expect(await client.getStringDetails(key, "fallback", context)).toMatchObject({
      value: "fallback",
      reason: "ERROR",
      errorCode,
      errorMessage: expect.stringMatching(/\w+ \w+/),
    });
  });

  test("a flag is a schema's output, and its failure is GENERAL", async () => {
    const shop = z.object({ retries: z.literal(0), isNew: z.boolean().default(true) });
    const client = await clientFor(createProvider(content, { schemas: { shop }, validateOnStart: false }));
    expect(await client.getBooleanValue("shop.isNew", false)).toBe(true);
    expect(await client.getBooleanDetails("shop.isNew", false, { features: ["fast"] })).toMatchObject({
      value: false,
      errorCode: "GENERAL",
      errorMessage: expect.stringContaining("shop.retries"),
    });
  });

  test.each([
    ["a promise", () => new OptifoldProvider(Promise.resolve())],
    ["a provider of optifold/core", () => new OptifoldProvider(createCoreProvider(content))],
    ["a misspelt option", () => new OptifoldProvider(createProvider(content), { experiment: true })],
  ])("%s is refused", (_, make) => expect(errorOf(make).code).toBe("INVALID_SETTINGS"));
});

describe("events", () => {
  const limit = (value) => ({ "_defaults.yaml": `options: { limit: ${value} }` });

  async function follow() {
    const root = directory(limit(1));
    const provider = await loadProvider(root);
    const client = await clientFor(provider);
    const seen = [];
    for (const event of ["Ready", "Stale", "ConfigurationChanged"]) {
      OpenFeature.addHandler(ProviderEvents[event], (details) => seen.push({ event, ...details }));
    }
    // A handler is called at once for the status that the provider already has.
    seen.length = 0;
    return { root, provider, client, seen };
  }

  test("a reload that changes something is announced, with its revision", async () => {
    const { root, provider, client, seen } = await follow();
    await provider.reload();
    write(root, limit(2));
    await provider.reload();
    expect(seen).toMatchObject([
      {
        event: "ConfigurationChanged",
        providerName: "optifold",
        flagsChanged: ["limit"],
        metadata: { revision: provider.revision },
      },
    ]);
    expect(await client.getNumberValue("limit", 0)).toBe(2);
  });

  test.each([
    ["undone", 1, ["Stale", "Ready"]],
    ["corrected", 2, ["Stale", "Ready", "ConfigurationChanged"]],
  ])("a bad edit makes it stale but still serving, until it is %s", async (_, value, events) => {
    const { root, provider, client, seen } = await follow();
    write(root, limit("["));
    await rejectionOf(provider.reload());
    expect([client.providerStatus, await client.getNumberValue("limit", 0)]).toEqual(["STALE", 1]);
    expect(seen[0].message).toContain("_defaults.yaml:1");

    write(root, limit(value));
    await provider.reload();
    expect([client.providerStatus, await client.getNumberValue("limit", 0)]).toEqual(["READY", value]);
    expect(seen.map(({ event }) => event)).toEqual(events);
  });

  test("one that is registered while reloads are failing is stale, in each of its domains", async () => {
    const root = directory(limit(1));
    const provider = await loadProvider(root);
    write(root, limit("["));
    await rejectionOf(provider.reload());
    const flags = new OptifoldProvider(provider);
    const statusIn = (domain) => OpenFeature.getClient(domain).providerStatus;
    for (const domain of ["first", "second"]) {
      await OpenFeature.setProviderAndWait(domain, flags);
      await new Promise(setImmediate);
      expect(statusIn(domain)).toBe("STALE");
    }
    expect((await clientFor(provider)).providerStatus).toBe("STALE");
    write(root, limit(1));
    await provider.reload();
    expect(["first", "second"].map(statusIn)).toEqual(["READY", "READY"]);
  });

  test("a request keeps its revision across a reload", async () => {
    const { root, provider, client } = await follow();
    const value = await provider.run([], async () => {
      write(root, limit(2));
      await provider.reload();
      return client.getNumberValue("limit", 0);
    });
    expect(value).toBe(1);
  });

  test("closing OpenFeature ends the events, and leaves the optifold provider open", async () => {
    const { root, provider } = await follow();
    const handler = vi.fn();
    OpenFeature.getProvider().events.addHandler(ProviderEvents.ConfigurationChanged, handler);
    await OpenFeature.close();
    write(root, limit(2));
    await provider.reload();
    expect([handler.mock.calls, provider.getOptions("limit", [])]).toEqual([[], 2]);
  });
});
