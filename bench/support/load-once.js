import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { createProvider, loadProvider } from "optifold";
import { heapMb } from "./measure.js";

// Each case loads once in a fresh process, and gives what it keeps. Importing the parsers counts as loading.

const [name, directory, bundle] = process.argv.slice(2);
const firstRead = (provider) => provider.getOptions("key0", ["Flag0"]);

async function bare() {
  const { parse } = await import("yaml");
  const paths = readdirSync(directory, { recursive: true }).filter((path) => /\.(json|yaml)$/.test(path));
  const parsed = paths.map((path) => {
    const text = readFileSync(join(directory, path), "utf8");
    return path.endsWith(".json") ? JSON.parse(text) : parse(text);
  });
  return { kept: parsed };
}

async function files() {
  const provider = await loadProvider(directory);
  return { kept: provider, value: firstRead(provider) };
}

async function fromBundle() {
  const provider = createProvider(JSON.parse(readFileSync(bundle, "utf8")));
  return { kept: provider, value: firstRead(provider) };
}

/** The first reload after a start, which is the slowest. */
async function reload() {
  const { kept: provider } = await files();
  const path = join(directory, "team0/feature_1.yaml");
  const text = readFileSync(path, "utf8");
  writeFileSync(path, `${text}  added: true\n`);
  await setTimeout(50);
  const start = performance.now();
  const { changedFeatures } = await provider.reload();
  const ms = performance.now() - start;
  writeFileSync(path, text);
  assert.deepEqual(changedFeatures, ["team0/feature_1"]);
  return { kept: provider, value: firstRead(provider), ms };
}

const before = heapMb();
const start = performance.now();
const result = await { bare, files, bundle: fromBundle, reload }[name]();
const sinceStart = performance.now();
console.log(
  JSON.stringify({
    ms: result.ms ?? sinceStart - start,
    sinceStart,
    mb: heapMb() - before,
    value: result.value,
  }),
);
globalThis.kept = result.kept;
