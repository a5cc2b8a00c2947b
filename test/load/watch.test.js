import { appendFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { directory, write } from "../support/files.js";
import { node } from "../support/processes.js";
import { eventually, observed, relink, saveByRename } from "../support/reloads.js";

const watch = { debounceMs: 5 };
const at = (n) => `options: { n: ${n} }\n`;
const served = (provider, n) => eventually(() => expect(provider.getOptions("n", ["a"])).toBe(n));

/** Each way of deploying puts the value `n` into the feature "a", below `base`/features. */
const WAYS = {
  "a write in place": (base, n) => write(base, { "features/a.yaml": at(n) }),
  "a save by rename": (base, n) => {
    if (n === 0) write(base, { "features/a.yaml": "" });
    saveByRename(join(base, "features"), "a.yaml", at(n));
  },
  "a ConfigMap swap": (base, n) => {
    const root = write(join(base, "features"), { [`..v${n}/a.yaml`]: at(n) });
    relink(join(root, "..data"), `..v${n}`);
    if (n === 0) symlinkSync("..data/a.yaml", join(root, "a.yaml"));
    else rmSync(join(root, `..v${n - 1}`), { recursive: true });
  },
  "a swapped link at the root": (base, n) => {
    write(base, { [`v${n}/a.yaml`]: at(n) });
    relink(join(base, "features"), `v${n}`);
  },
  "a swapped link above the root": (base, n) => {
    write(base, { [`v${n}/features/a.yaml`]: at(n) });
    relink(join(base, "current"), `v${n}`);
    if (n === 0) symlinkSync("current/features", join(base, "features"));
  },
  "a recreated root": (base, n) => {
    rmSync(join(base, "features"), { recursive: true, force: true });
    write(base, { "features/a.yaml": at(n) });
  },
  "a root that is renamed into place": (base, n) => {
    write(base, { "next/a.yaml": at(n) });
    if (n > 0) renameSync(join(base, "features"), join(base, `old${n}`));
    renameSync(join(base, "next"), join(base, "features"));
  },
  "a linked file that is edited where it lies": (base, n) => {
    write(base, { "elsewhere/a.yaml": at(n), "features/b.yaml": "" });
    if (n === 0) symlinkSync("../elsewhere/a.yaml", join(base, "features/a.yaml"));
  },
};

describe.each([
  ["events", watch],
  ["polling", { ...watch, pollMs: 20 }],
])("with %s", (_, watch) => {
  test.each(Object.keys(WAYS))("follows %s, again and again", async (way) => {
    const base = directory();
    WAYS[way](base, 0);
    const { provider, reloads, errors } = await observed(join(base, "features"), { watch });
    for (const n of [1, 2, 3]) {
      // A change that came at once would be found by the look that follows each load.
      await sleep(n === 2 ? 0 : 60);
      WAYS[way](base, n);
      await served(provider, n);
    }
    expect(reloads.map(({ changedFeatures }) => changedFeatures)).toEqual([["a"], ["a"], ["a"]]);
    expect(errors).toEqual([]);
  });

  test("follows a new subdirectory, an edit in it, and its removal", async () => {
    const root = directory({ "base.yaml": "" });
    const { provider } = await observed(root, { watch });
    for (const n of [1, 2]) {
      await sleep(60);
      write(root, { "team/deep/x.yaml": `metadata: { aliases: [a] }\n${at(n)}` });
      await served(provider, n);
    }
    rmSync(join(root, "team"), { recursive: true });
    await eventually(() => expect(provider.feature("a")).toBeUndefined());
  });

  test("serves on while the root is gone, and follows it when it is back", async () => {
    const root = directory({ "a.yaml": at(1) });
    const { provider, errors } = await observed(root, { watch });
    rmSync(root, { recursive: true });
    await eventually(() => expect(errors[0].message).toContain("doesn't exist"));
    await served(provider, 1);
    write(root, { "a.yaml": at(2) });
    await served(provider, 2);
  });
});

test("follows an edited text file, and names the features that use it", async () => {
  const n = { $type: "Optify.ConfigurableString", base: { file: "texts/n.txt" } };
  const root = directory({ "a.json": { options: { n } }, "b.json": {}, "texts/n.txt": "one" });
  const { provider, reloads } = await observed(root, { watch, configurableValues: true });
  await sleep(60);
  write(root, { "texts/n.txt": "two" });
  await served(provider, "two");
  expect(reloads).toMatchObject([{ changedFeatures: ["a"] }]);
});

test("follows the files outside the listing: settings, bare defaults and the schema", async () => {
  const base = directory({ "features/a.json": { options: { n: "${m}" } }, "schema.json": {} });
  const { provider, errors } = await observed(join(base, "features"), {
    watch,
    defaults: [{ m: 1 }, { path: join(base, "local.json"), optional: true }],
    schemaPath: join(base, "schema.json"),
  });
  write(base, { "features/.optify/config.json": { placeholders: true } });
  await served(provider, 1);
  write(base, { "local.json": { m: 2 } });
  await served(provider, 2);
  write(base, { "schema.json": { required: ["metadata"] } });
  await eventually(() => expect(errors[0].message).toContain("metadata"));
});

test("reports a broken file once, and follows its repair though the listeners throw", async () => {
  const root = directory({ "a.yaml": at(1) });
  const { provider, reloads, errors } = await observed(root, { watch });
  for (const event of ["reload", "reloadError"]) provider.on(event, () => JSON.parse("{"));
  for (const n of [2, 3]) {
    write(root, { "a.yaml": "options: [" });
    await eventually(() => expect(errors).toHaveLength(n - 1));
    write(root, { [`notes${n}.txt`]: "" });
    await sleep(60);
    await served(provider, n - 1);
    write(root, { "a.yaml": at(n) });
    await served(provider, n);
  }
  expect([errors.length, reloads.length]).toEqual([2, 2]);
});

test.each([
  ["a.yaml", "options: { n: 1 }", "{}", "write {}."],
  ["a.toml", "options.n = 1", "\n", "write a line break."],
])("a zero-byte %s is half-written, and the error says how to empty it", async (file, text, empty, hint) => {
  const root = directory({ "_defaults.yaml": at(0), [file]: text, "blank.yaml": "" });
  const { provider, errors } = await observed(root, { watch });
  write(root, { [file]: "" });
  await eventually(() => expect(errors).toHaveLength(1));
  expect(errors[0].problems).toMatchObject([{ file: join(root, file), hint: expect.stringContaining(hint) }]);
  await served(provider, 1);
  write(root, { [file]: empty });
  await served(provider, 0);
});

test("a veto holds under watch, and a later change is offered again", async () => {
  const root = directory({ "a.yaml": at(1) });
  const onBeforeReload = (next) => expect(next.getOptions("n", ["a"])).toBeLessThan(10);
  const { provider, errors } = await observed(root, { watch, onBeforeReload });
  write(root, { "a.yaml": at(99) });
  await eventually(() => expect(errors).toHaveLength(1));
  await served(provider, 1);
  write(root, { "a.yaml": at(2) });
  await served(provider, 2);
});

test("a busy log file in the directory doesn't put a reload off for ever", async () => {
  const root = directory({ "a.yaml": at(1), "app.log": "" });
  const { provider } = await observed(root, { watch: true });
  const logging = setInterval(() => appendFileSync(join(root, "app.log"), "."), 2);
  onTestFinished(() => clearInterval(logging));
  write(root, { "a.yaml": at(2) });
  await served(provider, 2);
});

test("nothing is followed without watch, or after close()", async () => {
  const root = directory({ "a.yaml": at(1) });
  const [idle, closed, open] = await Promise.all(
    [{}, { watch }, { watch: true }].map(async (settings) => (await observed(root, settings)).provider),
  );
  await closed.close();
  write(root, { "a.yaml": at(2) });
  await served(open, 2);
  expect([idle, closed].map((provider) => provider.getOptions("n", ["a"]))).toEqual([1, 1]);
});

test.each([
  ["loadProvider", true],
  ["loadProviderSync", { pollMs: 20 }],
])("%s with watch: %j keeps a process alive until close()", (load, setting) => {
  const script = `
    import { writeFileSync } from "node:fs";
    import { ${load} } from "optifold";
    const provider = await ${load}(process.argv[1], { watch: ${JSON.stringify(setting)} });
    provider.on("reloadError", async () => { throw new Error("lost"); });
    provider.on("reloadError", () => writeFileSync(process.argv[1] + "/a.yaml", "options: { n: 2 }"));
    provider.on("reload", () => provider.close().then(() => console.log(provider.getOptions("n", ["a"]))));
    writeFileSync(process.argv[1] + "/a.yaml", "options: [");
  `;
  const result = node(["--input-type=module", "-e", script, directory({ "a.yaml": at(1) })]);
  expect(result).toEqual({ status: 0, stdout: "2\n", stderr: "" });
});
