import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CacheOptions, OptionsWatcher, OptionsWatcherBuilder, WatcherOptions } from "optifold/optify";
import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";
import { node } from "../support/processes.js";
import { eventually } from "../support/reloads.js";

const at = (n) => ({ "a.json": { options: { n } } });
const cached = (watcher) => watcher.getAllOptions(["a"], null, new CacheOptions());
const quick = new WatcherOptions();
quick.setDebounceDurationMs(5);

function viaBuilder(root) {
  const builder = new OptionsWatcherBuilder();
  builder.addDirectory(root);
  builder.withWatcherOptions(quick);
  return builder.build();
}

test.each([
  ["build", (root) => OptionsWatcher.build(root, null, quick)],
  ["buildFromDirectories", (root) => OptionsWatcher.buildFromDirectories([root])],
  ["buildWithOptions", (root) => OptionsWatcher.buildWithOptions(root, quick)],
  [
    "buildFromDirectoriesWithOptions",
    (root) => OptionsWatcher.buildFromDirectoriesWithOptions([root], quick),
  ],
  ["OptionsWatcherBuilder", viaBuilder],
])("a watcher from %s reloads, and tells its listeners the changed paths", async (_, build) => {
  const root = directory({ ...at(1), "b.json": {} });
  const watcher = build(root);
  const [metadata, started] = [watcher.featuresWithMetadata(), watcher.lastModified()];
  expect(Math.abs(Date.now() - started)).toBeLessThan(60_000);
  expect(cached(watcher)).toEqual({ n: 1 });
  const calls = [];
  watcher.addListener(() => JSON.parse("{"));
  watcher.addListener((...args) => calls.push([...args, cached(watcher)]));
  await sleep(2);
  write(root, { ...at(2), "c.json": {} });
  const changedPaths = [join(root, "a.json"), join(root, "c.json")];
  await eventually(() => expect(calls).toEqual([[null, { changedPaths }, { n: 2 }]]));
  expect(watcher.lastModified()).toBeGreaterThan(started);
  expect([metadata, watcher.featuresWithMetadata()].map((all) => "c" in all)).toEqual([false, true]);
});

test.each([
  ["a file that is saved unchanged", at(1)],
  ["a broken file", { "a.json": "{" }],
])("%s changes nothing, not even an instance", async (_, edit) => {
  const root = directory(at(1));
  const watcher = OptionsWatcher.buildWithOptions(root, quick);
  const state = () => [cached(watcher), watcher.featuresWithMetadata(), watcher.lastModified()];
  const before = state();
  let calls = 0;
  watcher.addListener(() => calls++);
  write(root, edit);
  await sleep(150);
  for (const [index, each] of state().entries()) expect(each).toBe(before[index]);
  expect(calls).toBe(0);
});

test("a watcher doesn't keep the process alive", () => {
  const script = `
    const { OptionsWatcher } = require("optifold/optify");
    console.log(OptionsWatcher.build(process.argv[1]).getOptionsJson("n", ["a"]));
  `;
  expect(node(["-e", script, directory(at(1))])).toMatchObject({ status: 0, stdout: "1\n" });
});

test("the debounce duration is null until it is set", () => {
  expect([new WatcherOptions().getDebounceDurationMs(), quick.getDebounceDurationMs()]).toEqual([null, 5]);
});

test.each([
  ["a negative duration", () => new WatcherOptions().setDebounceDurationMs(-1)],
  ["watcher options in the place of the builder's", () => OptionsWatcher.build(directory(at(1)), quick)],
  ["a listener that isn't a function", () => OptionsWatcher.build(directory(at(1))).addListener()],
])("%s is refused", (_, call) => {
  expect(errorOf(call).code).toBe("INVALID_SETTINGS");
});
