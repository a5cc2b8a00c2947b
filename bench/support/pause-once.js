import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate, setTimeout } from "node:timers/promises";
import { loadProvider } from "optifold";
import { z } from "zod";
import { generate, inMemory } from "./data.js";

// Times the first reload after a start, in a fresh process.

const [name, directory] = process.argv.slice(2);

function schemaOf(value) {
  if (typeof value !== "object") return z[typeof value]();
  return z.object(Object.fromEntries(Object.entries(value).map(([key, child]) => [key, schemaOf(child)])));
}

/** The longest time between two turns of the event loop while the work runs. */
async function timed(work) {
  let isDone = false;
  let pause = 0;
  const start = performance.now();
  const result = work().finally(() => {
    isDone = true;
  });
  for (let last = start; !isDone; ) {
    await setImmediate();
    pause = Math.max(pause, performance.now() - last);
    last = performance.now();
  }
  return { pause, ms: performance.now() - start, event: await result };
}

const schemas = name === "plain" ? {} : schemaOf(generate(0).defaults).shape;
const content = name === "source" && inMemory(generate(10_000));
const provider = await loadProvider(content ? { load: async () => content } : directory, { schemas });

const path = join(directory, name === "defaults" ? "_defaults.json" : "team0/feature_0.json");
const text = readFileSync(path, "utf8");
if (!content) writeFileSync(path, text.replaceAll(/("leaf\d": )(\d)/g, "$1-$2"));
await setTimeout(50);
const { pause, ms, event } = await timed(() => provider.reload());
writeFileSync(path, text);
assert.equal(event?.changedFeatures.length, { plain: 1, zod: 1, defaults: 0 }[name]);
console.log(JSON.stringify({ pause, ms }));
