import assert from "node:assert/strict";
import { createProvider } from "optifold";
import { generate, inMemory, KEYS, pick, sample, seeded } from "./support/data.js";
import { figure, heapMb, printTable, verdict } from "./support/measure.js";

/** Ten billion lists of 8 features, so hardly any comes twice. */
function smallResults() {
  const data = generate();
  const provider = createProvider(inMemory(data));
  const aliases = new Map(
    KEYS.map((key) => [key, data.features.filter((each) => each.key === key).map(({ alias }) => alias)]),
  );
  const random = seeded(4);
  const read = () => {
    const key = pick(random, KEYS);
    provider.select(sample(random, aliases.get(key), 8)).getOptions(key);
  };
  return { title: "1,000,000 lists of 8 features", provider, read, reads: 1_000_000 };
}

/** Serialising a result flattens its string, which until then shares its pieces with the files. */
function largeResults() {
  const slots = Array.from({ length: 20 }, (_, index) => `slot${index}`);
  const each = (make) => Object.fromEntries(slots.map((name) => [name, make(name)]));
  const template = "x".repeat(30_000) + slots.map((name) => `{{${name}}}`);
  const provider = createProvider({
    defaults: { prompt: { template, values: each(() => "a") } },
    features: each((name) => ({ options: { prompt: { values: { [name]: "b" } } } })),
    experiments: each((name) => ({
      unit: "/id",
      variants: [{ name: "a" }, { name: "b", features: [name] }],
    })),
  });
  const read = (id) =>
    JSON.stringify(provider.getOptions("prompt", [], { constraints: { id }, experiments: true }));
  return {
    title: "100,000 users of a 30 KB string that 20 experiments fill",
    provider,
    read,
    reads: 100_000,
  };
}

function rowFor({ title, provider, read, reads }) {
  const heaps = [heapMb()];
  for (let done = 1; done <= reads; done++) {
    read(done);
    if ([reads / 10, reads / 2, reads].includes(done)) heaps.push(heapMb());
  }
  const { misses, bytes } = provider.stats();
  assert.ok(misses > 0.99 * reads);
  return [
    title,
    ...heaps.map(figure),
    figure(bytes / 1e6),
    `levels off: ${verdict(heaps[3] < heaps[1] * 1.05)}`,
  ];
}

printTable(
  "The heap as different results are read, in MB",
  ["Case", "At the start", "After a tenth", "After half", "At the end", "`stats().bytes`", "Target"],
  [smallResults, largeResults].map((make) => rowFor(make())),
);
