import { join } from "node:path";
import { createProvider, loadProvider } from "optifold";
import { expect, test } from "vitest";
import { z } from "zod";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";

const limits = z
  .object({ low: z.number(), high: z.number() })
  .refine(({ low, high }) => low <= high, { path: ["high"], message: "is under low" });

function start(low, features, validateOnStart) {
  const content = { defaults: { limits: { low, high: 10 }, floor: 1 }, features };
  return createProvider(content, { schemas: { limits }, validateOnStart, placeholders: true });
}

const BAD = { bad: { options: { limits: { low: "one" } } } };

test("by default every feature is tried, and all the problems come at once, each once", () => {
  const features = {
    ...BAD,
    importer: { imports: ["bad"] },
    raised: { options: { limits: { low: 11 } } },
    good: { options: { limits: { low: 2 } } },
  };
  expect(errorOf(() => start(1, features))).toMatchObject({
    code: "INVALID_OPTIONS",
    problems: [
      { file: "_defaults", message: 'With "raised": limits.high: is under low' },
      { file: "bad", message: expect.stringMatching(/^limits\.low: /) },
    ],
  });
});

test.each([
  ["has conditions", 1, { ...BAD.bad, conditions: { jsonPointer: "/a", equals: 1 } }],
  ["reaches the key through a placeholder", "${floor}", { options: { floor: "one" } }],
  ["appends to a number", 1, { options: { limits: { low: { $append: [1] } } } }],
])("a feature that %s is tried too", (_, low, feature) => {
  expect(errorOf(() => start(low, { feature })).problems).toMatchObject([{ path: ["limits", "low"] }]);
});

test("a fault of the defaults is reported once, and not for each feature", () => {
  const features = { a: { options: { limits: { high: 11 } } }, b: { options: { limits: { high: 12 } } } };
  expect(errorOf(() => start("one", features)).problems).toMatchObject([{ file: "_defaults" }]);
});

test('"defaults" tries only the defaults, and false nothing', () => {
  expect(errorOf(() => start("one", {}, "defaults")).code).toBe("INVALID_OPTIONS");
  for (const provider of [start(1, BAD, "defaults"), start("one", BAD, false)]) {
    expect(errorOf(() => provider.getOptions("limits", ["bad"])).code).toBe("INVALID_OPTIONS");
  }
});

test("features that fail only together are left to the read", () => {
  const provider = start(1, {
    a: { options: { limits: { low: 9 } } },
    b: { options: { limits: { high: 2 } } },
  });
  expect(provider.stats()).toMatchObject({ hits: 0, misses: 0, size: 0 });
  expect(errorOf(() => provider.getOptions("limits", ["a", "b"])).problems).toMatchObject([{ file: "b" }]);
});

test("a key that only features define may be partial in each", () => {
  const features = { a: { options: { limits: { low: 1 } } }, b: { options: { limits: { high: 2 } } } };
  const provider = createProvider({ features }, { schemas: { limits } });
  expect(provider.getOptions("limits", ["a", "b"])).toEqual({ low: 1, high: 2 });
});

test("a schema under a misspelt key is an error, and under an unknown one a warning", () => {
  const content = { defaults: { limits: { low: 1, high: 2 } } };
  expect(errorOf(() => createProvider(content, { schemas: { limit: limits } }))).toMatchObject({
    code: "INVALID_SETTINGS",
    problems: [{ hint: 'Did you mean "limits"?' }],
  });
  expect(createProvider(content, { schemas: { quotas: limits } }).warnings).toEqual([
    { message: 'There is a schema for "quotas", but no file defines that key.' },
  ]);
});

test("an argument that breaks the schema is named", () => {
  const settings = { schemas: { port: z.int().max(65_535) }, args: ["--port=70000"] };
  expect(errorOf(() => createProvider({ defaults: { port: 80 } }, settings)).problems).toMatchObject([
    { file: "--port", path: ["port"] },
  ]);
});

test("a reload that breaks the schema is refused, and the last good options serve on", async () => {
  const root = directory({
    "_defaults.yaml": "options: { limits: { low: 1, high: 10 } }",
    "a.yaml": "options: { limits: { low: 2 } }",
  });
  const provider = await loadProvider(root, { schemas: { limits } });
  write(root, { "a.yaml": "options:\n  limits:\n    low: two\n" });
  expect(await rejectionOf(provider.reload())).toMatchObject({
    code: "INVALID_OPTIONS",
    problems: [{ file: join(root, "a.yaml"), line: 3 }],
  });
  expect(provider.getOptions("limits", ["a"]).low).toBe(2);
});

test.each([
  ["an unknown key", z.strictObject({ pool: z.number() }), ["db", "timout"], "db.timout is not a known key."],
  [
    "a missing key",
    z.object({ timeout: z.number() }),
    ["db", "timeout"],
    expect.stringContaining("expected number"),
  ],
])("%s in the defaults is blamed on no feature or argument", (_, db, path, message) => {
  const content = {
    defaults: { db: { timout: 1, pool: 1 } },
    features: { a: { options: { db: { pool: 2 } } } },
  };
  const { problems } = errorOf(() => createProvider(content, { schemas: { db }, args: ["--db:pool=20"] }));
  expect(problems).toMatchObject([{ file: "_defaults", path, message }]);
});

test("a fault of a whole object of the defaults isn't repeated for each feature that adds to it", () => {
  const content = { defaults: { db: { pool: 1 } }, features: { a: { options: { db: { pool: 2 } } } } };
  const db = z.any().refine(({ host }) => host, "needs a host");
  expect(errorOf(() => createProvider(content, { schemas: { db } })).problems).toMatchObject([
    { file: "_defaults", message: "db: needs a host" },
  ]);
});
