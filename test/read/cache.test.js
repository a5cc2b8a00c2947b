import { createProvider } from "optifold";
import { expect, test, vi } from "vitest";

const CONTENT = {
  defaults: { k: { n: 0 }, other: { n: 0 } },
  features: {
    a: { metadata: { aliases: ["first"] }, options: { k: { n: 1 } } },
    b: { options: { k: { n: 2 } } },
    elsewhere: { options: { other: { n: 1 } } },
    importer: { imports: ["a", "elsewhere"] },
    gated: { conditions: { jsonPointer: "/on", equals: true }, options: { k: { n: 3 } } },
  },
};

test.each([
  [["FIRST"]],
  [["a", "first"]],
  [["elsewhere", "a"]],
  [["importer"]],
  [["a", "gated"], { constraints: { on: false } }],
  [["a"], { overrides: { other: { n: 9 } } }],
])("%j shares the entry of [a] (%j)", (names, options) => {
  const provider = createProvider(CONTENT);
  const first = provider.getOptions("k", ["a"]);
  expect(provider.getOptions("k", names, options)).toBe(first);
  expect(provider.stats()).toMatchObject({ hits: 1, misses: 1, size: 1 });
});

test("each order and each outcome of a condition has its own entry", () => {
  const provider = createProvider(CONTENT);
  const read = (names, on) => provider.getOptions("k", names, { constraints: { on } }).n;
  const reads = () => [read(["a", "b"]), read(["b", "a"]), read(["gated"], true), read(["gated"], false)];
  expect([reads(), reads()]).toEqual(Array(2).fill([2, 1, 3, 0]));
  expect(provider.stats()).toMatchObject({ hits: 4, misses: 4, size: 4 });
});

test("fifty features don't multiply the entries of a key that two of them touch", () => {
  const names = Array.from({ length: 50 }, (_, index) => `f${index}`);
  const features = names.map((name, index) => [name, { options: { [index < 2 ? "k" : "other"]: index } }]);
  const provider = createProvider({ features: Object.fromEntries(features) });
  for (let request = 0; request < 1024; request++) {
    const selected = names.filter((_, index) => (request >> (index % 10)) & 1);
    provider.getOptions("k", selected);
  }
  expect(provider.stats()).toMatchObject({ hits: 1020, misses: 4, size: 4 });
});

test("selections and getAllOptions give the instances that getOptions does", () => {
  const provider = createProvider(CONTENT);
  const all = provider.getAllOptions(["a"]);
  expect(provider.select(["first"]).getAllOptions()).toBe(all);
  expect(provider.select(["a"]).getOptions("k")).toBe(all.k);
  expect(provider.getOptions("k", ["a"])).toBe(all.k);
});

test("overrides never enter it", () => {
  const provider = createProvider(CONTENT);
  const overrides = { k: { n: 9 }, other: 9 };
  expect(provider.getOptions("k", ["a"], { overrides })).toEqual({ n: 9 });
  expect(provider.getAllOptions(["a"], { overrides })).toEqual(overrides);
  expect(provider.stats().size).toBe(0);
  expect(provider.getAllOptions(["a"])).toEqual({ k: { n: 1 }, other: { n: 0 } });
});

test("the least recently used entry makes room", () => {
  const provider = createProvider(CONTENT, { cache: { max: 2 } });
  const read = (name) => provider.getOptions("k", [name]);
  const [a, b] = ["a", "b", "a", "gated"].map(read);
  expect(read("a")).toBe(a);
  expect(read("b")).not.toBe(b);
  expect(provider.stats().size).toBe(2);
});

test("an entry expires after its ttl", async () => {
  const provider = createProvider(CONTENT, { cache: { ttl: 5 } });
  const first = provider.getOptions("k", ["a"]);
  await vi.waitFor(() => expect(provider.getOptions("k", ["a"])).not.toBe(first), { timeout: 20_000 });
  expect(provider.getOptions("k", ["a"])).toEqual(first);
});

test("cache: false keeps nothing", () => {
  const provider = createProvider(CONTENT, { cache: false });
  expect(provider.getOptions("k", ["a"])).not.toBe(provider.getOptions("k", ["a"]));
  expect(provider.stats()).toMatchObject({ hits: 0, misses: 2, size: 0 });
});

test.each([
  [undefined, 10_000],
  [{ max: 200_000 }, 117_600],
])("under %j, enough lists for their hashes to collide all read right", (cache, size) => {
  const names = Array.from({ length: 50 }, (_, index) => `f${index}`);
  const features = names.map((name) => [name, { options: { k: { $append: [name] } } }]);
  const provider = createProvider({ features: Object.fromEntries(features) }, { cache });
  const lists = names.flatMap((a) => names.flatMap((b) => names.map((c) => [a, b, c])));
  const distinct = lists.filter((list) => new Set(list).size === 3);
  expect(distinct.filter((list) => provider.getOptions("k", list).join() !== list.join())).toEqual([]);
  expect(provider.stats().size).toBe(size);
});
