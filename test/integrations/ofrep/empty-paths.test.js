import { createProvider } from "optifold/core";
import { ofrepHandler } from "optifold/ofrep";
import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { served } from "../../support/ofrep.js";
import { observed, settableSource } from "../../support/reloads.js";

const CONTENT = {
  defaults: {
    shop: { limit: 1, none: null, steps: ["a"], key: "${KEY}", banner: "${BANNER?Hello}" },
    vault: { key: "${KEY}", tokens: "${TOKENS | json}" },
    checked: { key: "${KEY}", limit: 1 },
    filled: {},
    alias: "${box}",
    box: { width: 1 },
    mended: "${KEY}",
  },
  features: {
    "sale/big": { options: { shop: { discount: 5 }, late: true, box: { depth: 2 }, mended: "plain" } },
  },
};
const SETTINGS = {
  placeholders: { resolvers: [{ KEY: "s3cret", TOKENS: '{"s3cret":1}' }] },
  schemas: { checked: z.any(), filled: z.object({ size: z.number().default(1) }) },
};

function warnings() {
  const texts = [];
  const spy = vi.spyOn(console, "warn").mockImplementation((text) => texts.push(text));
  onTestFinished(() => spy.mockRestore());
  return texts;
}

test.each([
  ["shpo", 'Did you mean "shop"?'],
  ["shop.limt", 'Did you mean "shop.limit"?'],
  ["shop.discont", 'Did you mean "shop.discount"?'],
  ["sale/big", '"sale/big" is a feature. Expose the options that it sets, such as "shop".'],
  ["sale.big", '"sale/big" is a feature'],
  ["unheard", "no file gives it a value"],
  ["shop.none", "A null"],
  ["shop.steps.0", "an item of a list"],
  ["shop.key", "outside values are never sent"],
  ["vault", "outside values are never sent"],
  ["vault.tokens.s3cre", "has no flags"],
  ["checked.limit", "has a schema"],
])("%s is a warning, and clients see only that there is no such flag", async (path, text) => {
  const texts = warnings();
  const { one, all } = await served(createProvider(CONTENT, SETTINGS), { expose: [path] });
  expect(texts).toEqual([expect.stringContaining(`The exposed path "${path}" has no flags`)]);
  expect(texts[0]).toContain(text);
  expect(texts[0]).not.toContain("s3cret");
  expect((await one(path)).body).toEqual({ ...(await one("other")).body, key: path });
  expect([(await all()).body.flags, texts.length]).toEqual([[], 1]);
});

test("a path that only a feature, a schema, a placeholder or a fallback fills is no warning", () => {
  const texts = warnings();
  const expose = ["shop", "shop.discount", "late", "mended", "filled.size", "alias.depth", "shop.banner"];
  ofrepHandler(createProvider(CONTENT, SETTINGS), { expose });
  expect(texts).toEqual([]);
});

test("a path may be deployed later, and is warned of once each time that it has no flags", async () => {
  const texts = warnings();
  const source = settableSource({ defaults: { other: 1 } });
  const { provider } = await observed(source);
  const { one } = await served(provider, { expose: ["size"] });
  for (const [defaults, status, count] of [
    [{ other: 2 }, 404, 1],
    [{ size: 1 }, 200, 1],
    [{ other: 3 }, 404, 2],
  ]) {
    source.set({ defaults });
    await provider.reload();
    expect([(await one("size")).status, texts.length]).toEqual([status, count]);
  }
});
