import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";
import { expect, test } from "vitest";
import { ROOT } from "./support/files.js";

/** Each may import from those before it. */
const LIBRARY = "model merge resolve load targeting catalog compile sources select read provider live".split(
  " ",
);

/** What `optifold/core` is made of: these never reach the disk or anything else of Node.js. */
const PORTABLE = LIBRARY.filter((folder) => folder !== "load" && folder !== "live");

const MAY_IMPORT = {
  ...Object.fromEntries(PORTABLE.map((folder, index) => [folder, PORTABLE.slice(0, index)])),
  load: ["model", "node"],
  live: [...LIBRARY, "node"],
  review: [...LIBRARY, "node"],
  integrations: [...LIBRARY, "node"],
  cli: [...LIBRARY, "review", "integrations", "node"],
};

/** By each file of src/, less its extension: the files that it imports, types included, and "node" for a built-in. */
const IMPORTS = new Map(
  readdirSync(join(ROOT, "src"), { recursive: true })
    .filter((file) => /\.c?ts$/.test(file))
    .map((file) => {
      const text = readFileSync(join(ROOT, "src", file), "utf8");
      const targets = (text.match(/(?<=(?:from |import\()")(\.|node:)[^"]+/g) ?? []).map((target) =>
        target.startsWith(".") ? join(dirname(file), target).replace(/\.c?js$/, "") : "node",
      );
      return [file.replace(/(\.d)?\.c?ts$/, ""), targets];
    }),
);

const folderOf = (file) => file.split("/")[0];

test("every folder of src/ has its place in the order", () => {
  const folders = [...IMPORTS.keys()].filter((file) => file.includes("/")).map(folderOf);
  expect(new Set(folders)).toEqual(new Set(Object.keys(MAY_IMPORT)));
});

test.each(Object.entries(MAY_IMPORT))("the imports of src/%s point one way", (folder, allowed) => {
  const strays = [...IMPORTS]
    .filter(([file]) => folderOf(file) === folder)
    .flatMap(([file, targets]) => targets.map((target) => [file, target]))
    .filter(([, target]) => ![folder, ...allowed].includes(folderOf(target)));
  expect(strays).toEqual([]);
});

test("no files import each other in a loop, even for types", () => {
  const loops = [];
  const visited = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) loops.push([...trail.slice(trail.indexOf(file)), file].join(" -> "));
    if (visited.has(file)) return;
    visited.add(file);
    for (const target of IMPORTS.get(file) ?? []) visit(target, [...trail, file]);
  };
  for (const file of IMPORTS.keys()) visit(file, []);
  expect(loops).toEqual([]);
});

const EXPORTS = {
  ".": ["OptifoldError", "createProvider", "loadProvider", "loadProviderSync"],
  "./core": ["OptifoldError", "createProvider"],
  "./express": ["featureContext"],
  "./fastify": ["featureContext"],
  "./koa": ["featureContext"],
  "./hono": ["featureContext"],
  "./redis": ["publish", "redisSource"],
  "./http": ["httpSource"],
  "./openfeature": ["OptifoldProvider", "featuresFromFlags"],
  "./ofrep": ["ofrepHandler"],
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
