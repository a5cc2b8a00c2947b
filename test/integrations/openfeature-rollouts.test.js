import { OpenFeature, ProviderEvents } from "@openfeature/server-sdk";
import { createProvider } from "optifold";
import { OptifoldProvider } from "optifold/openfeature";
import { afterEach, expect, test } from "vitest";
import { observed, settableSource } from "../support/reloads.js";

const is = (jsonPointer, equals) => ({ jsonPointer, equals });

const content = {
  defaults: {
    shop: { steps: 4, name: "Books" },
    theme: { colour: "white", "a.b": 1 },
    tips: false,
    logo: "old",
  },
  features: {
    fast: { imports: ["base"], options: { shop: { steps: 2 } } },
    base: { options: { cache: true } },
    tips: { options: { tips: true } },
    dark: { options: { theme: { colour: "black" } } },
    logo: { options: { logo: "new" } },
  },
  segments: { staff: { members: { segment: "admins" } }, admins: { members: is("/role", "admin") } },
  rollouts: {
    fast: {
      unit: "/targetingKey",
      rules: [{ conditions: { segment: "staff" } }, { percent: 50 }],
      kill: { conditions: is("/app", "old") },
    },
    tips: { rules: [{ requires: ["fast"] }] },
  },
  experiments: {
    look: {
      unit: "/device",
      variants: [
        { name: "dark", features: ["dark"] },
        { name: "logo", features: ["logo"] },
      ],
    },
  },
};

async function clientFor(provider) {
  await OpenFeature.setProviderAndWait(new OptifoldProvider(provider, { experiments: true }));
  return OpenFeature.getClient();
}

afterEach(async () => {
  OpenFeature.clearHandlers();
  await OpenFeature.clearProviders();
});

test("a rollout's value is a match, or a split under a partial percent", async () => {
  const provider = createProvider(content);
  const client = await clientFor(provider);
  const steps = async (context) => {
    const { value, reason, variant, flagMetadata } = await client.getNumberDetails("shop.steps", 0, context);
    expect(flagMetadata).toEqual({ revision: provider.revision, version: provider.revision });
    return `${value} ${reason} ${variant}`;
  };
  expect(await steps({ role: "admin" })).toBe("2 TARGETING_MATCH fast");
  expect(await steps({ role: "admin", app: "old", features: ["fast"] })).toBe("4 DEFAULT undefined");
  const users = await Promise.all(Array.from({ length: 20 }, (_, n) => steps({ targetingKey: `user-${n}` })));
  expect(new Set(users)).toEqual(new Set(["2 SPLIT fast", "4 DEFAULT undefined"]));
  expect((await client.getBooleanDetails("cache", false, { role: "admin" })).reason).toBe("TARGETING_MATCH");
});

test("an evaluation that gives its value is an exposure, once for a selection", async () => {
  const exposures = [];
  const provider = createProvider(content, {
    onExposure: ({ experiment, id }) => exposures.push([experiment, id]),
  });
  const client = await clientFor(provider);
  const context = { device: "d1" };
  expect((await client.getNumberDetails("logo", 0, context)).errorCode).toBe("TYPE_MISMATCH");
  expect((await client.getStringDetails("theme.none", "", context)).errorCode).toBe("FLAG_NOT_FOUND");
  await client.getNumberValue("shop.steps", 0, context);
  expect(exposures).toEqual([]);
  await provider.run([], async () => {
    for (const key of ["logo", "theme.colour"]) {
      const details = await client.getStringDetails(key, "", context);
      expect(details).toMatchObject({ reason: "SPLIT", flagMetadata: { experiment: "look" } });
    }
  });
  expect(exposures).toEqual([["look", "d1"]]);
});

test("the context decides rules and kills, unless the selection in force has constraints", async () => {
  const provider = createProvider(content);
  const client = await clientFor(provider);
  const steps = (selection, context) =>
    provider.run(selection, () => client.getNumberValue("shop.steps", 0, context));
  expect([await steps([], { role: "admin" }), await steps([], {})]).toEqual([2, 4]);
  expect([await steps(["fast"], { app: "old" }), await steps(["fast"], {})]).toEqual([4, 2]);
  const guest = provider.select([], { constraints: { role: "guest" } });
  expect(await steps(guest, { role: "admin" })).toBe(4);
  expect(await steps(guest, { role: "admin", features: [] })).toBe(2);
});

const FAST = ["cache", "shop", "shop.steps", "tips"];
const LOOK = ["logo", "theme", "theme.colour"];

async function flagsChangedBy(edit, before = content, settings = {}) {
  const source = settableSource(before);
  const { provider } = await observed(source, settings);
  await clientFor(provider);
  const seen = [];
  OpenFeature.addHandler(ProviderEvents.ConfigurationChanged, ({ flagsChanged }) => seen.push(flagsChanged));
  const after = structuredClone(before);
  edit(after);
  for (const next of [after, before]) {
    source.set(next);
    await provider.reload();
  }
  // Undoing an edit changes the same flags.
  expect(seen).toEqual([seen[0], seen[0]]);
  return seen[0];
}

test.each([
  ["a default", (c) => Object.assign(c.defaults.shop, { name: "Maps" }), ["shop", "shop.name"]],
  ["a key with a dot", (c) => Object.assign(c.defaults.theme, { "a.b": 2 }), ["/theme/a.b", "theme"]],
  ["an imported feature", (c) => Object.assign(c.features.base.options, { cache: false }), ["cache"]],
  [
    "a new feature that deletes an object",
    (c) => Object.assign(c.features, { shut: { options: { shop: { $delete: true } } } }),
    ["shop", "shop.name", "shop.steps"],
  ],
  [
    "a rollout, with its imports and what requires it",
    (c) => Object.assign(c.rollouts.fast, { kill: true }),
    FAST,
  ],
  [
    "a segment inside a segment",
    (c) => Object.assign(c.segments.admins, { members: is("/role", "root") }),
    FAST,
  ],
  ["an experiment", (c) => Object.assign(c.experiments.look, { coverage: 0.5 }), LOOK],
  ["a kill that stops an experiment", (c) => Object.assign(c.rollouts, { dark: { kill: true } }), LOOK],
  [
    "the declared constraints",
    (c) =>
      Object.assign(c, {
        constraints: { "/role": "text", "/app": "text", "/device": "id", "/targetingKey": "id" },
      }),
    [...FAST, ...LOOK, "/theme/a.b", "shop.name"].sort(),
  ],
])("flagsChanged follows %s", async (_, edit, flags) => {
  expect(await flagsChangedBy(edit)).toEqual(flags);
});

test("flagsChanged follows placeholders", async () => {
  const before = { defaults: { host: "a", url: "//${host}", page: { link: "${url}/x", size: 1 } } };
  const edit = (c) => Object.assign(c.defaults, { host: "b" });
  expect(await flagsChangedBy(edit, before, { placeholders: true })).toEqual([
    "host",
    "page",
    "page.link",
    "url",
  ]);
});
