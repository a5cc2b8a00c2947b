import assert from "node:assert/strict";
import { createProvider } from "optifold";
import { generate, inMemory, KEYS, pick, sample, seeded } from "./support/data.js";
import { figure, heapMb, printTable, verdict } from "./support/measure.js";

const data = generate();
const provider = createProvider(inMemory(data));
const aliases = new Map(
  KEYS.map((key) => [key, data.features.filter((each) => each.key === key).map(({ alias }) => alias)]),
);
const random = seeded(4);
const heaps = new Map([[0, heapMb()]]);

for (let done = 1; done <= 1_000_000; done++) {
  const key = pick(random, KEYS);
  provider.select(sample(random, aliases.get(key), 8)).getOptions(key);
  if ([100_000, 500_000, 1_000_000].includes(done)) heaps.set(done, heapMb());
}

// There are ten billion such lists, so hardly any comes twice.
assert.ok(provider.stats().misses > 999_900);
const isLevel = heaps.get(1_000_000) < heaps.get(100_000) * 1.05;
printTable(
  "The heap over a million different selections, in MB",
  [...[...heaps.keys()].map((done) => `After ${done.toLocaleString("en-US")}`), "Target"],
  [[...[...heaps.values()].map(figure), `levels off: ${verdict(isLevel)}`]],
);
