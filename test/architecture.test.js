import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { expect, test } from "vitest";
import { ROOT } from "./support/files.js";

const PURE = ["model", "merge", "resolve", "catalog"];
const LIBRARY = [...PURE, "load", "provider"];

const MAY_IMPORT = {
  model: [],
  merge: PURE.slice(0, 1),
  resolve: PURE.slice(0, 2),
  catalog: PURE.slice(0, 3),
  load: ["model", "node"],
  provider: [...LIBRARY, "node"],
  review: [...LIBRARY, "node"],
  integrations: [...LIBRARY, "node"],
  cli: [...LIBRARY, "review", "integrations", "node"],
};

/** The folders of src/ that a folder's files import, and "node" for a built-in module. */
function importsOf(folder) {
  const files = readdirSync(join(ROOT, "src", folder), { recursive: true }).filter((file) =>
    /\.c?ts$/.test(file),
  );
  return files.flatMap((file) => {
    const targets =
      readFileSync(join(ROOT, "src", folder, file), "utf8").match(/(?<=from ")(\.|node:)[^"]+/g) ?? [];
    return targets.map((target) =>
      target.startsWith(".") ? join(folder, dirname(file), target).split("/")[0] : "node",
    );
  });
}

test.each(Object.entries(MAY_IMPORT))("the imports of src/%s point one way", (folder, allowed) => {
  expect(importsOf(folder).filter((target) => target !== folder && !allowed.includes(target))).toEqual([]);
});

const EXPORTS = {
  ".": ["OptifoldError", "createProvider", "loadProvider", "loadProviderSync"],
  "./core": ["OptifoldError", "createProvider"],
  "./express": ["featureContext"],
  "./fastify": ["featureContext"],
  "./koa": ["featureContext"],
  "./hono": ["featureContext"],
  "./redis": ["publish", "redisSource"],
  "./openfeature": ["OptifoldProvider", "featuresFromFlags"],
  "./optify": [
    "BuilderOptions",
    "CacheInitOptions",
    "CacheOptions",
    "GetOptionsPreferences",
    "OptionsMetadata",
    "OptionsProvider",
    "OptionsProviderBuilder",
    "OptionsWatcher",
    "OptionsWatcherBuilder",
    "WatcherOptions",
  ],
};

test("each entry exports what was released, and no more", async () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.keys(exports).filter((entry) => !entry.endsWith(".json"));
  const namesOf = async (entry) => [entry, Object.keys(await import(join("optifold", entry))).sort()];
  expect(Object.fromEntries(await Promise.all(entries.map(namesOf)))).toEqual(EXPORTS);
});
