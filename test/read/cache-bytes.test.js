import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { z } from "zod";
import { entries } from "../support/capped.js";
import { node } from "../support/processes.js";

const LONG = "x".repeat(10_000);
const features = entries(50, (at) => [`f${at}`, { options: { k: { text: { values: { n: at } } } } }]);
const defaults = { k: { text: { template: `${LONG}{{n}}`, values: { n: 0 } } } };

test("maxBytes bounds the cache, and the newest entries stay", () => {
  const provider = createProvider({ defaults, features }, { cache: { maxBytes: 100_000 } });
  for (const name of Object.keys(features)) provider.getOptions("k", [name]);
  expect(provider.getOptions("k", ["f49"]).text).toBe(`${LONG}49`);
  expect(provider.stats()).toMatchObject({ hits: 1, size: 4 });
  expect(provider.stats().bytes).toBeLessThanOrEqual(100_000);
});

test("what an entry shares with the files isn't counted", () => {
  const shared = { text: LONG, list: [LONG], nested: { text: LONG } };
  const provider = createProvider({
    defaults: { k: shared },
    features: { a: { options: { k: { own: LONG, list: { $append: [`${LONG}!`] }, nested: { n: 1 } } } } },
  });
  provider.getOptions("k", ["a"]);
  provider.getAllOptions(["a"]);
  expect(provider.stats().bytes).toBeLessThan(1500);
});

test("a result larger than the cache is still read", () => {
  const provider = createProvider({ defaults, features }, { cache: { maxBytes: 1000 } });
  expect(provider.getOptions("k", ["f1"]).text).toBe(`${LONG}1`);
  expect(provider.stats()).toMatchObject({ size: 0, bytes: 0 });
});

test("a schema's output counts, even one that contains itself, but throwaway schemas don't add up", () => {
  const cyclic = () =>
    z.string().transform((text) => {
      const output = { text: text.repeat(1000) };
      return Object.assign(output, { output });
    });
  const provider = createProvider({ defaults: { k: "0123456789" } }, { schemas: { k: cyclic() } });
  provider.getAllOptions([]);
  expect(provider.stats().bytes).toBeGreaterThan(20_000);
  for (let call = 0; call < 100; call++) provider.getOptions("k", [], { schema: cyclic() });
  expect(provider.stats().bytes).toBeLessThan(250_000);
});

test("large results for many users fit in a small heap, with the default settings", () => {
  const script = `
    import { createProvider } from "optifold";
    const slots = Array.from({ length: 14 }, (_, at) => "s" + at);
    const each = (make) => Object.fromEntries(slots.map((name) => [name, make(name)]));
    const provider = createProvider({
      defaults: { k: { template: "x".repeat(30_000) + slots.map((name) => "{{" + name + "}}"), values: each(() => "a") } },
      features: each((name) => ({ options: { k: { values: { [name]: "b" } } } })),
      experiments: each((name) => ({ unit: "/id", variants: [{ name: "a" }, { name: "b", features: [name] }] })),
    });
    for (let id = 1; id <= 6000; id++) JSON.stringify(provider.getOptions("k", [], { constraints: { id }, experiments: true }));
    console.log(provider.stats().bytes <= 64 * 2 ** 20);`;
  expect(node(["--max-old-space-size=128", "--input-type=module", "-e", script])).toMatchObject({
    status: 0,
    stdout: "true\n",
  });
});

test("an entry that outgrows the cache through a schema's output is let go, even after hits", () => {
  const provider = createProvider({ defaults: { k: "0123456789" } }, { cache: { maxBytes: 10_000 } });
  provider.getOptions("k", []);
  const schema = z.string().transform((text) => text.repeat(1000));
  expect(provider.getOptions("k", [], { schema })).toHaveLength(10_000);
  expect(provider.stats()).toMatchObject({ hits: 1, misses: 1, size: 0 });
  provider.getOptions("k", []);
  expect(provider.stats()).toMatchObject({ hits: 1, misses: 2, size: 1 });
});
