import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { directory, write } from "../support/files.js";
import { observed, relink, settableSource } from "../support/reloads.js";

const FILES = {
  "_defaults.yaml": "options: { n: 0 }",
  "_defaults.test.yaml": "{}",
  "a.yaml": "options: { n: 1 }",
  "b.yaml": "options: { n: 2 }",
  "_rollouts/a.yaml": "rules: [{ percent: 100 }]",
  "_segments/old.yaml": "percent: 0",
};
const watch = { debounceMs: 0, pollMs: 10 };

beforeEach(
  () => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval"] }),
);
afterEach(() => void vi.useRealTimers());

/** Moves the fake clock on. The real pauses let the reloads that it prompts finish, however slow the machine is. */
async function pass(ms) {
  for (const step of [20, 20, ms, 20]) {
    await vi.advanceTimersByTimeAsync(step);
    for (let turn = 0; turn < 8; turn++) await sleep(1);
  }
}

async function started(more = [], settings = {}) {
  const root = directory(FILES);
  const remove = (...paths) => paths.map((path) => rmSync(join(root, path)));
  return { root, remove, ...(await observed([root, ...more], { watch, ...settings })) };
}

test.each([
  ["b.yaml", 1000],
  ["_rollouts/a.yaml", 1000],
  ["_segments/old.yaml", 1000],
  ["_defaults.test.yaml", 1000],
  ["_defaults.yaml", 10_000],
])("the removal of %s is served after %i ms of quiet", async (file, ms) => {
  const { remove, reloads } = await started();
  remove(file);
  await pass(ms - 200);
  expect(reloads).toEqual([]);
  await pass(200);
  expect(reloads).toHaveLength(1);
});

test("the removal of a file of the defaults setting needs ten seconds too", async () => {
  const path = join(directory({ "local.json": { n: 5 } }), "local.json");
  const { provider } = await started([], { defaults: [{ path, optional: true }] });
  const n = () => provider.getOptions("n", ["b"]) + provider.getOptions("m", []);
  write(join(path, ".."), { "local.json": { m: 10 } });
  await pass(0);
  expect(n()).toBe(12);
  rmSync(path);
  await pass(9000);
  expect(n()).toBe(12);
  await pass(1000);
  expect(n).toThrow("No file defines");
});

test("a slow checkout that removes files before it writes them is served in one step, without errors", async () => {
  const { root, remove, provider, reloads, errors } = await started();
  const steps = [
    () => remove("_defaults.yaml"),
    () => remove("a.yaml"),
    () => remove("b.yaml"),
    () => write(root, { "_defaults.json": { options: { n: 10 } } }),
    () => write(root, { "a.json": { options: { n: 11 } } }),
    () => write(root, { "b.json": { options: { n: 12 } } }),
  ];
  for (const step of steps) {
    step();
    await pass(500);
    expect([provider.getOptions("n", ["a"]), provider.feature("b")?.name]).toEqual([1, "b"]);
  }
  await pass(500);
  expect([reloads.length, errors, provider.getOptions("n", ["a"])]).toEqual([1, [], 11]);
});

test("a removal that breaks the files is reported after the second", async () => {
  const { remove, errors } = await started();
  remove("a.yaml");
  await pass(500);
  expect(errors).toEqual([]);
  await pass(500);
  expect(errors).toHaveLength(1);
});

test.each([
  ["edited", "a", { "_rollouts/a.yaml": "kill: true" }],
  ["added", "b", { "_rollouts/b.yaml": "kill: true" }],
  [
    "added with its segment",
    "b",
    {
      "_segments/new.yaml": "members: { jsonPointer: /id, in: [1] }",
      "_rollouts/b.yaml": "kill: { conditions: { segment: new } }",
    },
  ],
])("a kill that is %s lands while a removal waits", async (_, name, files) => {
  const { root, remove, provider } = await started();
  remove("_defaults.yaml");
  await pass(0);
  write(root, files);
  await pass(0);
  const isOn = () => provider.select([name], { constraints: { id: 1 } }).features.includes(name);
  expect([isOn(), provider.getOptions("n", [], { constraints: { id: 1 } })]).toEqual([
    false,
    name === "a" ? 0 : 1,
  ]);
  await pass(10_000);
  expect(isOn()).toBe(false);
});

test("a source's change lands while a removal waits", async () => {
  const source = settableSource({ defaults: { m: 1 } });
  const { remove, provider } = await started([source]);
  remove("b.yaml");
  source.set({ defaults: { m: 2 } });
  await pass(0);
  expect([provider.getOptions("m", []), provider.feature("b")?.name]).toEqual([2, "b"]);
  await pass(1000);
  expect(provider.feature("b")).toBeUndefined();
});

test("reload() doesn't wait", async () => {
  const { remove, provider } = await started();
  remove("_defaults.yaml", "b.yaml");
  await pass(0);
  expect((await provider.reload()).changedFeatures).toEqual(["b"]);
});

test("a directory that is never quiet holds a removal back for a minute at most", async () => {
  const { root, remove, provider } = await started();
  remove("_defaults.yaml", "b.yaml");
  for (let edit = 1; edit <= 7; edit++) {
    expect(provider.feature("b")).toBeDefined();
    write(root, { "c.json": { options: { edit } } });
    await pass(9000);
  }
  expect(provider.feature("b")).toBeUndefined();
});

const NEXT = { "a.yaml": "", "b.yaml": "options: { n: 3 }" };
const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

test.each(["the root", "a ConfigMap"])(
  "a swapped link at %s removes and empties files at once",
  async (way) => {
    const first = { ...NEXT, "_defaults.yaml": "options: { n: 0 }", "a.yaml": "options: { n: 1 }" };
    const base = directory({ ...below("..v1", first), ...below("..v2", NEXT) });
    relink(join(base, "..data"), "..v1");
    const isConfigMap = way === "a ConfigMap";
    if (isConfigMap) for (const name of Object.keys(first)) symlinkSync(`..data/${name}`, join(base, name));
    const { provider, errors } = await observed(isConfigMap ? base : join(base, "..data"), { watch });
    relink(join(base, "..data"), "..v2");
    if (isConfigMap) rmSync(join(base, "_defaults.yaml"));
    await pass(0);
    expect([provider.getOptions("n", ["a"]), errors]).toEqual([undefined, []]);
  },
);
