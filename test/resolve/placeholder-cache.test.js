import { createProvider } from "optifold";
import { afterEach, describe, expect, test, vi } from "vitest";
import { fc } from "../support/seeded.js";

afterEach(() => vi.unstubAllEnvs());

describe("a placeholder that refers to another key", () => {
  const content = {
    defaults: {
      client: { url: "https://${db:host}/${tenant?all}" },
      db: { host: "${region}.db" },
      region: "us",
    },
    features: {
      local: { options: { db: { host: "localhost" } } },
      europe: { options: { region: "eu" } },
      paris: { imports: ["europe"] },
      acme: { options: { tenant: "acme" } },
      mirror: { options: { client: { url: "${backup}" } } },
      spare: { options: { backup: "spare" } },
      unrelated: { options: { theme: "dark" } },
    },
  };

  test("follows the features of each request, whatever is in the cache", () => {
    const provider = createProvider(content, { placeholders: true });
    const cases = [
      [[], "https://us.db/all"],
      [["local"], "https://localhost/all"],
      [["europe"], "https://eu.db/all"],
      [["paris"], "https://eu.db/all"],
      [["acme", "europe"], "https://eu.db/acme"],
      [["mirror", "spare"], "spare"],
    ];
    for (const [features, url] of [...cases, ...cases]) {
      expect(provider.getOptions("client", features)).toEqual({ url });
    }
  });

  test("shares its entry across features that it doesn't lead to", () => {
    const provider = createProvider(content, { placeholders: true });
    const client = provider.getOptions("client", ["europe"]);
    expect(provider.getOptions("client", ["unrelated", "paris"])).toBe(client);
    expect(provider.stats()).toMatchObject({ hits: 1, misses: 1, size: 1 });
  });

  test("follows overrides, and leaves none in the cache", () => {
    const provider = createProvider(content, { placeholders: true });
    const url = (overrides) => provider.getOptions("client", [], { overrides }).url;
    expect(url({ region: "ap" })).toBe("https://ap.db/all");
    expect(url(undefined)).toBe("https://us.db/all");
    expect(url({ tenant: "own" })).toBe("https://us.db/own");
  });

  test("agrees with a naive model, on random features and requests", () => {
    const keys = ["a", "b", "c", "d"];
    // A key refers only to later ones, so that there is no cycle.
    const textFor = (at) =>
      fc
        .tuple(fc.constantFrom("x", "y", "z"), fc.subarray(keys.slice(at + 1)))
        .map(([word, others]) => word + others.map((key) => `(\${property:${key}?-})`).join(""));
    const options = fc.record(Object.fromEntries(keys.map((key, at) => [key, textFor(at)])), {
      requiredKeys: [],
    });
    const requests = fc.array(fc.shuffledSubarray(["0", "1", "2", "3"]), { minLength: 10 });
    fc.assert(
      fc.property(fc.array(options, { minLength: 4, maxLength: 4 }), requests, (layers, lists) => {
        const features = Object.fromEntries(layers.map((layer, name) => [name, { options: layer }]));
        const provider = createProvider({ defaults: { a: "" }, features }, { placeholders: true });
        for (const list of lists) {
          const merged = Object.assign({ a: "" }, ...list.map((name) => layers[name]));
          const fill = (key) =>
            merged[key]?.replace(/\$\{property:(.)\?-\}/g, (_, next) => fill(next)) ?? "-";
          expect(provider.getOptions("a", list)).toBe(fill("a"));
        }
      }),
    );
  });
});

describe("outside values", () => {
  test("are read once after each load, however many reads need them", async () => {
    const resolver = vi.fn(() => "value");
    const content = { defaults: { a: "${NAME}", b: "${NAME}" } };
    const provider = createProvider(content, { cache: false, placeholders: { resolvers: [resolver] } });
    provider.getAllOptions([]);
    provider.getAllOptions([]);
    expect(resolver.mock.calls).toEqual([["NAME"]]);
    await provider.reload();
    provider.getAllOptions([]);
    expect(resolver).toHaveBeenCalledTimes(2);
  });

  test.each(["verify", "throw"])(
    "change only at a reload, which keeps the revision (%s)",
    async (onMissing) => {
      vi.stubEnv("TEST_TOKEN", "old");
      const content = { defaults: { api: { token: "${env:TEST_TOKEN}" } } };
      const provider = createProvider(content, { placeholders: { onMissing } });
      const { revision } = provider;
      const pinned = provider.select([]);
      const api = provider.getOptions("api", []);
      expect(await provider.reload()).toBeUndefined();

      vi.stubEnv("TEST_TOKEN", "new");
      expect(provider.getOptions("api", [])).toBe(api);
      const listener = vi.fn();
      provider.on("reload", listener);
      await provider.reload();
      expect(listener.mock.calls).toEqual([
        [
          {
            revision,
            previousRevision: revision,
            changedFeatures: [],
            changedRollouts: [],
            changedExperiments: [],
            changedSegments: [],
          },
        ],
      ]);
      expect(provider.getOptions("api", [])).toEqual({ token: "new" });
      expect(pinned.getOptions("api")).toEqual({ token: "old" });
    },
  );

  test("a variable that appears ends its default at the next reload", async () => {
    const provider = createProvider({ defaults: { port: "${env:TEST_PORT?80}" } }, { placeholders: true });
    expect(provider.getOptions("port", [])).toBe("80");
    vi.stubEnv("TEST_PORT", "81");
    await provider.reload();
    expect(provider.getOptions("port", [])).toBe("81");
  });
});
