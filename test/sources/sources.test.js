import { setTimeout as sleep } from "node:timers/promises";
import { loadProvider, loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";
import { eventually, observed, settableSource } from "../support/reloads.js";

const at = (n) => ({ defaults: { n } });
const n = (provider) => provider.getOptions("n", []);

test("a source stands among directories: defaults fold in order, and imports cross", async () => {
  const root = directory({ "_defaults.json": { options: { n: 1 } }, "base.json": { options: { m: 1 } } });
  const source = settableSource({ ...at(2), features: { remote: { imports: ["base"] } } });
  expect((await loadProvider([root, source])).getAllOptions(["remote"])).toEqual({ n: 2, m: 1 });
  expect(n(await loadProvider([source, root]))).toBe(1);
  const clash = await rejectionOf(loadProvider([root, settableSource({ features: { BASE: {} } })]));
  expect(clash.message).toContain("already taken");
});

test("without watch a source is read only by reload(), and its content is copied", async () => {
  const content = at(1);
  const source = settableSource(content);
  const provider = await loadProvider(source);
  content.defaults.n = 2;
  expect([source.listeners.size, n(provider)]).toEqual([0, 1]);
  await provider.reload();
  expect(n(provider)).toBe(2);
});

test("under watch it is followed through a failure, until close()", async () => {
  const source = settableSource(at(1));
  const { provider, reloads, errors } = await observed(source, { watch: true });
  source.set(new Error("down"));
  await eventually(() => expect(errors).toMatchObject([{ message: "The source can't be read: down" }]));
  expect(n(provider)).toBe(1);
  source.set(at(2));
  await eventually(() => expect([n(provider), reloads.length]).toEqual([2, 1]));
  await provider.close();
  expect(source.listeners.size).toBe(0);
});

test("a burst of changes costs one load", async () => {
  const source = settableSource(at(0));
  const { provider } = await observed(source, { watch: true });
  for (let value = 1; value <= 50; value++) source.set(at(value));
  await eventually(() => expect(n(provider)).toBe(50));
  expect(source.loads).toBe(2);
});

test("a change during the first load isn't missed", async () => {
  const source = settableSource(at(1));
  const load = async () => {
    const content = await source.load();
    if (source.loads === 1) source.set(at(2));
    return content;
  };
  const { provider } = await observed({ load, watch: source.watch }, { watch: true });
  await eventually(() => expect(n(provider)).toBe(2));
});

test("a slow load can't overwrite a later one", async () => {
  const delays = [0, 30, 0];
  let loads = 0;
  const provider = await loadProvider({ load: () => sleep(delays[loads], at(loads++)) });
  await Promise.all([provider.reload(), provider.reload()]);
  expect(n(provider)).toBe(2);
});

test("a load that is under way at close() is dropped", async () => {
  const source = settableSource(at(1));
  const load = async () => {
    if (source.loads === 1) await provider.close();
    return source.loads < 2 ? source.load() : at(1);
  };
  const { provider, reloads } = await observed({ load, watch: source.watch }, { watch: true });
  source.set(at(2));
  await provider.reload();
  expect([source.loads, reloads]).toEqual([2, []]);
});

test("a watch method may be async", async () => {
  const source = settableSource(at(1));
  const watch = async (changed) => source.watch(changed);
  const provider = await loadProvider({ load: source.load, watch }, { watch: true });
  expect(source.listeners.size).toBe(1);
  await provider.close();
  expect(source.listeners.size).toBe(0);
});

test("an edit made while a source is down is tried at the pace of the poll, until it is served", async () => {
  const root = directory({ "a.json": { options: { m: 1 } } });
  const times = [];
  const load = async () => {
    times.push(performance.now());
    if (times.length > 1 && times.length < 5) throw new Error("down");
    return at(1);
  };
  await sleep(50);
  const { provider, errors } = await observed([root, { load }], { watch: { debounceMs: 0 } });
  write(root, { "a.json": { options: { m: 2 } } });
  await eventually(() => expect(provider.getOptions("m", ["a"])).toBe(2));
  expect(errors).toHaveLength(1);
  expect(times[4] - times[1]).toBeGreaterThan(400);
});

const cause = new Error("down");
test.each([
  ["rejects", () => Promise.reject(cause), { code: "INVALID_FEATURES", cause }],
  [
    "gives nothing",
    async () => {},
    { code: "INVALID_FEATURES", message: expect.stringContaining("not undefined") },
  ],
  ["gives text", async () => "{}", { message: expect.stringContaining("JSON.parse") }],
  ["gives an unknown key", async () => ({ feature: {} }), { code: "INVALID_FEATURES" }],
  ["is empty", async () => ({}), { message: expect.stringContaining("neither features nor defaults") }],
  [
    "gives a faulty feature",
    async () => ({ features: { a: { option: {} } } }),
    { problems: [{ file: "a" }] },
  ],
])("a source that %s fails the start, and is no longer watched", async (_, load, expected) => {
  const { watch, listeners } = settableSource();
  expect(await rejectionOf(loadProvider({ load, watch }, { watch: true }))).toMatchObject(expected);
  expect(listeners.size).toBe(0);
});

test("a source that can't be watched fails the start", async () => {
  const source = { load: async () => at(1), watch: () => Promise.reject(cause) };
  const error = await rejectionOf(loadProvider(source, { watch: true }));
  expect(error).toMatchObject({ message: "The source can't be watched: down", cause });
});

test("a source's placeholders are text unless the code turns them on", async () => {
  const root = directory({ ".optify/config.json": { placeholders: true }, "a.json": {} });
  const source = settableSource({ defaults: { n: "${m}", m: 1 } });
  expect(n(await loadProvider(source))).toBe("${m}");
  expect(n(await loadProvider(source, { placeholders: true }))).toBe(1);
  expect(n(await loadProvider([root, source]))).toBe("${m}");
});

test("what isn't a source is told where to go", async () => {
  expect(errorOf(() => loadProviderSync(settableSource(at(1)))).message).toContain("Await loadProvider");
  expect((await rejectionOf(loadProvider(at(1)))).message).toContain("call createProvider");
  expect((await rejectionOf(loadProvider([]))).code).toBe("INVALID_SETTINGS");
});

test("a directory that holds only a kill applies to the features of a source beside it", async () => {
  const source = {
    load: async () => ({ defaults: { on: false }, features: { a: { options: { on: true } } } }),
  };
  const provider = await loadProvider([source, directory({ "_rollouts/a.yaml": "kill: true" })]);
  expect(provider.getOptions("on", ["a"])).toBe(false);
});
