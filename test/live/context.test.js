import { setTimeout as sleep } from "node:timers/promises";
import { createProvider, loadProvider } from "optifold";
import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";

const content = { defaults: { n: 0 }, features: { a: { options: { n: 1 } }, b: { options: { n: 2 } } } };
const provider = createProvider(content);
const n = () => provider.current().getOptions("n");

test("outside run() there is no selection, and the error says where to find one", () => {
  const error = errorOf(() => provider.current());
  expect(error.code).toBe("NO_CONTEXT");
  expect(error.problems[0].hint).toMatch(/provider\.run\(\).*featureContext/);
});

test("run() takes names or a selection, and returns what the function does", async () => {
  const selection = provider.select(["a"], { overrides: { n: 9 } });
  expect(provider.run(["A", "b"], n)).toBe(2);
  expect(provider.run([], n)).toBe(0);
  expect(provider.run(selection, () => provider.current())).toBe(selection);
  expect(await provider.run(selection, async () => n())).toBe(9);
});

test("overlapping runs keep their own selections across awaits and timers", async () => {
  const later = async (delay) => {
    await sleep(delay);
    return new Promise((resolve) => setImmediate(() => resolve(n())));
  };
  const runs = [provider.run(["a"], () => later(10)), provider.run(["b"], () => later(1))];
  expect(errorOf(n).code).toBe("NO_CONTEXT");
  expect(await Promise.all(runs)).toEqual([1, 2]);
});

test("an inner run replaces the selection until it returns or throws", () => {
  provider.run(["a"], () => {
    expect(provider.run(["b"], () => provider.current().features)).toEqual(["b"]);
    expect(() => provider.run(["b"], () => JSON.parse("{"))).toThrow(SyntaxError);
    expect(n()).toBe(1);
  });
});

test("each provider has its own store", () => {
  const other = createProvider(content);
  provider.run(["a"], () => {
    expect(errorOf(() => other.current()).code).toBe("NO_CONTEXT");
    expect(other.run(["b"], () => [n(), other.current().getOptions("n")])).toEqual([1, 2]);
  });
});

test("a direct read ignores the selection in force", () => {
  provider.run(["a"], () => {
    expect(provider.getOptions("n", [])).toBe(0);
    expect(errorOf(() => provider.getOptions("n")).message).toContain("provider.current()");
  });
});

test.each([
  ["an unknown name", ["nope"], n, "UNKNOWN_FEATURE"],
  ["a bare name", "a", n, "INVALID_SETTINGS"],
  ["nothing", undefined, n, "INVALID_SETTINGS"],
  ["a look-alike", { features: ["a"] }, n, "INVALID_SETTINGS"],
  ["another provider's selection", createProvider(content).select(["a"]), n, "INVALID_SETTINGS"],
  ["no function", ["a"], undefined, "INVALID_SETTINGS"],
])("run() refuses %s", (_, selection, fn, code) => {
  expect(errorOf(() => provider.run(selection, fn)).code).toBe(code);
});

test("a selection from before a reload still runs, at its own revision", async () => {
  const root = directory({ "a.json": { options: { n: 1 } } });
  const reloading = await loadProvider(root);
  const selection = reloading.select(["a"]);
  write(root, { "a.json": { options: { n: 2 } } });
  await reloading.reload();
  const read = () => reloading.current().getOptions("n");
  expect([reloading.run(selection, read), reloading.run(["a"], read)]).toEqual([1, 2]);
});

test("a reload that a request starts doesn't take the request's selection with it", async () => {
  const root = directory({ "a.json": { options: { n: 1 } } });
  const reloading = await loadProvider(root);
  const seen = [];
  reloading.on("reload", () => seen.push(errorOf(() => reloading.current()).code));
  write(root, { "a.json": { options: { n: 2 } } });
  await reloading.run(["a"], async () => {
    await reloading.reload();
    seen.push(reloading.current().getOptions("n"));
  });
  expect(seen).toEqual(["NO_CONTEXT", 1]);
});
