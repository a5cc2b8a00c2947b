import { execFileSync } from "node:child_process";
import {
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { OpenFeature } from "@openfeature/server-sdk";
import { loadProvider } from "optifold";
import { OptifoldProvider } from "optifold/openfeature";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { rejectionOf } from "../support/errors.js";
import { directory } from "../support/files.js";
import { eventually, observed, saveByRename, settableSource } from "../support/reloads.js";

const at = (n) => ({ defaults: { n } });
const DOWN = new Error("it is down");
const never = () => new Promise(() => {});
const named = (id, content) => Object.assign(settableSource(content), { id });
const messagesOf = (problems) => problems.map(({ message }) => message);

/** The path of a copy that a provider has written of these sources. */
async function copyOf(...sources) {
  const lastGood = join(directory(), "copies/last-good.json");
  await (await loadProvider(sources, { lastGood })).close();
  return lastGood;
}

afterEach(() => void vi.useRealTimers());

describe("the copy", () => {
  test("is for its owner only, and holds neither an id nor an outside value", async () => {
    const lastGood = join(directory(), "copy.json");
    const source = named("postgres://app:hunter2@db", at("${TOKEN}"));
    const placeholders = { resolvers: [{ TOKEN: "outside" }] };
    const { provider } = await observed(source, { lastGood, placeholders });
    expect([provider.getOptions("n", []), provider.warnings]).toEqual(["outside", []]);
    expect(statSync(lastGood).mode & 0o777).toBe(0o600);
    expect(readFileSync(lastGood, "utf8")).not.toMatch(/hunter2|outside/);
  });

  test("has the last revision once close() resolves, with every kind of content", async () => {
    const lastGood = join(directory(), "copy.json");
    const source = settableSource(at(1));
    const { provider } = await observed(source, { lastGood });
    source.set({
      ...at(2),
      features: { a: { options: { n: 3 } } },
      rollouts: { a: { rules: [{ conditions: { segment: "staff" } }] } },
      segments: { staff: { members: { jsonPointer: "/id", in: ["7"] } } },
      constraints: { "/id": "id" },
      experiments: undefined,
    });
    await provider.reload();
    await provider.close();
    const next = (await observed(settableSource(DOWN), { lastGood })).provider;
    expect(next.revision).toBe(provider.revision);
    expect(next.getOptions("n", [], { constraints: { id: 7 } })).toBe(3);
  });

  test.each([
    ["isn't content", []],
    ["has a faulty file", { features: { a: 1 } }],
    ["doesn't compile", { features: { a: { imports: ["absent"] } } }],
    ["a schema refuses", at("two")],
    ["is vetoed", at(13)],
  ])("never holds what %s", async (_, content) => {
    const lastGood = join(directory(), "copy.json");
    const source = settableSource(at(1));
    const { provider } = await observed(source, {
      lastGood,
      schemas: { n: z.number() },
      onBeforeReload: (next) => expect(next.getOptions("n", [])).not.toBe(13),
    });
    const before = readFileSync(lastGood, "utf8");
    source.set(content);
    await rejectionOf(provider.reload());
    await provider.close();
    expect([provider.getOptions("n", []), readFileSync(lastGood, "utf8")]).toEqual([1, before]);
  });

  test("isn't written by a start that fails", async () => {
    const lastGood = join(directory(), "copy.json");
    await rejectionOf(loadProvider(settableSource(at("two")), { lastGood, schemas: { n: z.number() } }));
    expect(existsSync(lastGood)).toBe(false);
  });

  test("that can't be written is a warning, until it can", async () => {
    const root = directory({ taken: "a file" });
    const source = settableSource(at(1));
    const lastGood = join(root, "taken/copy.json");
    const { provider, errors } = await observed(source, { lastGood });
    expect(provider.warnings).toMatchObject([
      { file: lastGood, message: expect.stringContaining("be written") },
    ]);
    rmSync(join(root, "taken"));
    source.set(at(2));
    await provider.reload();
    await provider.close();
    expect([provider.warnings, errors, existsSync(lastGood)]).toEqual([[], [], true]);
  });

  /** Checks the warning of a start whose source works, and the error of one whose source is down. */
  async function expectRefused(lastGood, reason, hint) {
    const provider = await loadProvider(settableSource(at(1)), { lastGood });
    const problem = (message) => ({ file: lastGood, message, hint: expect.stringContaining(hint) });
    expect(provider.warnings).toEqual([problem(`The last good copy can't be written (${reason}).`)]);
    await provider.close();
    const { problems } = await rejectionOf(loadProvider(settableSource(DOWN), { lastGood }));
    expect(problems[1]).toEqual(
      problem(`There is no usable last good copy, and none can be written (${reason}).`),
    );
  }

  test.each(["my notes", '{"name":"app"}', '{"lastGood":"copy.json"}', '{"lastGood":1}', "\0\0\0", " \n"])(
    "never replaces a file that holds %j, even through a link",
    async (text) => {
      const root = directory({ mine: text });
      symlinkSync("mine", join(root, "link"));
      for (const name of ["mine", "link"])
        await expectRefused(
          join(root, name),
          "this file holds something else, and is left as it is",
          "delete it",
        );
      expect([readFileSync(join(root, "link"), "utf8"), readdirSync(root).sort()]).toEqual([
        text,
        ["link", "mine"],
      ]);
    },
  );

  test("leaves a file that took its place while the provider ran, until that is deleted", async () => {
    const lastGood = join(directory(), "copy.json");
    const source = settableSource(at(1));
    const { provider } = await observed(source, { lastGood });
    writeFileSync(lastGood, "my notes");
    source.set(at(2));
    await provider.reload();
    await eventually(() => expect(provider.warnings).toHaveLength(1));
    expect(readFileSync(lastGood, "utf8")).toBe("my notes");
    rmSync(lastGood);
    await provider.close();
    expect((await observed(settableSource(DOWN), { lastGood })).provider.getOptions("n", [])).toBe(2);
  });

  test("needs a path where a file can be", async () => {
    const root = directory({ taken: "a file" });
    symlinkSync("loop", join(root, "loop"));
    await expectRefused(root, "it is a directory", "path of a file");
    await expectRefused(
      `${root}/new/`,
      "its path ends in a slash, and so names a directory",
      "path of a file",
    );
    await expectRefused(
      join(root, "taken/a/b"),
      `"${join(root, "taken")}" is not a directory`,
      "another path",
    );
    await expectRefused(join(root, "loop"), "its links form a loop", "Choose a path");
    execFileSync("mkfifo", [join(root, "pipe")]);
    await expectRefused(join(root, "pipe"), "it is not a regular file", "path of a file");
    expect(readdirSync(root).sort()).toEqual(["loop", "pipe", "taken"]);
  });

  test("is written through a link, even one that leads nowhere yet", async () => {
    const root = directory();
    const link = join(root, "link");
    symlinkSync("volume/copy.json", link);
    for (const n of [1, 2]) await (await loadProvider(settableSource(at(n)), { lastGood: link })).close();
    const { provider } = await observed(settableSource(DOWN), { lastGood: join(root, "volume/copy.json") });
    expect([provider.getOptions("n", []), readlinkSync(link)]).toEqual([2, "volume/copy.json"]);
  });

  test("has its abandoned drafts removed", async () => {
    const [old, young] = ["0", "1"].map((digit) => `.copy.json.draft-${digit.repeat(36)}`);
    const root = directory({ [old]: "{", [young]: "{" });
    utimesSync(join(root, old), 1, 1);
    await (await loadProvider(settableSource(at(1)), { lastGood: join(root, "copy.json") })).close();
    expect(readdirSync(root).sort()).toEqual([young, "copy.json"]);
  });

  test.each(["copy.json", "_rollouts/copy.json"])(
    "at %s in a watched directory is no feature",
    async (path) => {
      const root = directory({ "a.json": { options: { a: 1 } } });
      let loads = 0;
      const changing = { load: async () => at(++loads) };
      const { provider, errors } = await observed([root, changing], {
        lastGood: join(root, path),
        watch: { debounceMs: 0 },
      });
      await sleep(200);
      expect(await provider.reload()).toMatchObject({ changedFeatures: [], changedRollouts: [] });
      await sleep(200);
      expect([loads, errors, provider.warnings, provider.features().length]).toEqual([2, [], [], 1]);
    },
  );

  test.each([
    ["an empty file", (path) => writeFileSync(path, "")],
    ["a copy that is cut short", (path) => writeFileSync(path, '{"lastGood":1,"sou')],
    ["a link that leads nowhere yet", (path) => symlinkSync(join(directory(), "kept.json"), path)],
  ])("takes the place of %s in a directory", async (_, make) => {
    const root = directory({ "a.json": { options: { a: 1 } } });
    const lastGood = join(root, "copy.json");
    make(lastGood);
    const provider = await loadProvider([root, settableSource(at(1))], { lastGood });
    expect([provider.features().map(({ name }) => name), provider.warnings]).toEqual([["a"], []]);
    await provider.close();
    const next = (await observed([root, settableSource(DOWN)], { lastGood })).provider;
    expect(next.getAllOptions(["a"])).toEqual({ a: 1, n: 1 });
  });

  const FILES = {
    "sale.json": { options: { n: 2 } },
    "_rollouts/sale.json": { rules: [{ percent: 100 }] },
  };

  test.each(Object.keys(FILES))("doesn't hide %s, which the setting names by a slip", async (path) => {
    const root = directory(FILES);
    const lastGood = join(root, path);
    const { provider } = await observed([settableSource(at(1)), root], { lastGood });
    expect(provider.getOptions("n", [])).toBe(2);
    expect(provider.warnings).toMatchObject([
      { file: lastGood, message: expect.stringContaining("holds something else") },
    ]);
    await provider.close();
    expect(JSON.parse(readFileSync(lastGood, "utf8"))).toEqual(FILES[path]);
  });

  test("doesn't hide a feature that the setting names while that is half-written", async () => {
    const root = directory(FILES);
    const lastGood = join(root, "sale.json");
    const { provider, errors } = await observed([settableSource(at(1)), root], { lastGood, watch: true });
    writeFileSync(lastGood, "");
    await eventually(() => expect(errors[0].message).toContain("half-written"));
    expect(provider.getOptions("n", [])).toBe(2);
    writeFileSync(lastGood, JSON.stringify({ options: { n: 3 } }));
    await eventually(() => expect(provider.getOptions("n", [])).toBe(3));
  });
});

describe("at start", () => {
  test("a copy stands in, says how old it is, and gives way without watch", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: Date.parse("2027-01-01T00:00:00Z") });
    const lastGood = await copyOf(settableSource(at(1)));
    vi.setSystemTime(Date.parse("2027-01-01T03:30:00Z"));
    // A start that only had the copy doesn't make it younger.
    await (await loadProvider(settableSource(DOWN), { lastGood })).close();
    const source = settableSource(DOWN);
    const { provider, errors, reloads } = await observed(source, { lastGood });
    expect(provider.getOptions("n", [])).toBe(1);
    expect(messagesOf(provider.warnings)).toEqual([
      "The source has failed, so its last good copy is serving. The copy is 3 hours old, from 2027-01-01T00:00:00.000Z.",
    ]);
    source.set(at(2));
    await eventually(() => expect(reloads).toHaveLength(1));
    expect([provider.getOptions("n", []), provider.warnings]).toEqual([2, []]);
    expect(messagesOf(errors)).toEqual(["The source can't be read: it is down"]);
  });

  test("a source gets 5 s if it has a copy, and its late answer serves", async () => {
    const lastGood = await copyOf(settableSource(at(1)));
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const answers = [];
    const slow = { load: () => new Promise((answer) => answers.push(answer)), watch: never };
    const starting = observed(slow, { lastGood, watch: true });
    const first = observed(slow, { lastGood: `${lastGood}.absent` });
    while (answers.length < 2) await sleep(1);
    await vi.advanceTimersByTimeAsync(4999);
    expect(await Promise.race([starting, sleep(20, "waiting")])).toBe("waiting");
    await vi.advanceTimersByTimeAsync(1);
    const { provider, errors } = await starting;
    vi.useRealTimers();
    expect(provider.getOptions("n", [])).toBe(1);
    await eventually(() => expect(errors[0].message).toContain("gave no answer in 5 s"));
    for (const answer of answers) answer(at(2));
    await eventually(() => expect(provider.getOptions("n", [])).toBe(2));
    expect((await first).provider.getOptions("n", [])).toBe(2);
  });

  test("a watch() that fails is tried again", async () => {
    const source = settableSource(at(1));
    const watch = vi.fn(source.watch).mockRejectedValueOnce(DOWN);
    const lastGood = join(directory(), "copy.json");
    const { provider, errors } = await observed({ load: source.load, watch }, { lastGood, watch: true });
    source.set(at(2));
    await eventually(() => expect(provider.getOptions("n", [])).toBe(2));
    expect(messagesOf(errors)).toEqual(["The source can't be watched: it is down"]);
    await provider.close();
    expect(source.listeners.size).toBe(0);
  });

  test("each source gets its own part, in any order, and only if it fails", async () => {
    const set = (key, value) => ({ features: { [key]: { options: { [key]: value } } } });
    const lastGood = await copyOf(named("a", set("a", 1)), named("b", set("b", 1)), named("c", set("c", 1)));
    const invalid = { features: { c: { imports: ["absent"] } } };
    const sources = [named("b", DOWN), named("a", set("a", 2)), named("c", invalid)];
    const { provider } = await observed(sources, { lastGood });
    expect(provider.getAllOptions(["a", "b", "c"])).toEqual({ a: 2, b: 1, c: 1 });
    expect(messagesOf(provider.warnings).map((text) => text.slice(0, 13))).toEqual([
      "Source 1 of 3",
      "Source 3 of 3",
    ]);
  });

  test.each([
    ["is missing", (path) => rmSync(path), "There is no last good copy yet"],
    ["is empty", (path) => writeFileSync(path, ""), "is damaged"],
    ["is cut short", (path, text) => writeFileSync(path, text.slice(0, -9)), "is damaged"],
    ["is cut to a few bytes", (path, text) => writeFileSync(path, text.slice(0, 6)), "is damaged"],
    [
      "is of a later format",
      (path, text) => writeFileSync(path, text.replace(":1,", ": 12,\n")),
      "is damaged",
    ],
    ["was edited", (path, text) => writeFileSync(path, text.replace('"n":1', '"n":2')), "its checksum"],
    ["is another source's", () => {}, "made from another source", "other"],
  ])("a copy that %s is reported beside the failure, and mended", async (_, spoil, text, id = "a") => {
    const lastGood = await copyOf(named("a", at(1)));
    spoil(lastGood, readFileSync(lastGood, "utf8"));
    const { code, problems } = await rejectionOf(loadProvider(named(id, DOWN), { lastGood }));
    expect([code, problems.length, problems[1].file]).toEqual(["INVALID_FEATURES", 2, lastGood]);
    expect(messagesOf(problems)).toEqual([
      expect.stringContaining("it is down"),
      expect.stringContaining(text),
    ]);
    expect(problems[1].hint).toMatch(/is written (anew|once)/);
    await (await loadProvider(named(id, at(3)), { lastGood })).close();
    expect((await observed(named(id, DOWN), { lastGood })).provider.getOptions("n", [])).toBe(3);
  });

  test("a copy is validated like any content", async () => {
    const lastGood = await copyOf(settableSource(at(1)));
    const error = await rejectionOf(
      loadProvider(settableSource(DOWN), { lastGood, schemas: { n: z.string() } }),
    );
    expect(error.message).toMatch(/it is down.*expected string/s);
  });
});

describe("on a reload", () => {
  const SALE = { ...at(1), features: { sale: { options: { n: 2 } } } };

  async function besideRollouts(watch) {
    const root = directory({ "_rollouts/sale.json": { rules: [{ percent: 100 }] } });
    const source = settableSource(SALE);
    const seen = await observed([source, root], { lastGood: join(directory(), "copy.json"), watch });
    const kill = () => saveByRename(root, "_rollouts/sale.json", { kill: true });
    return { ...seen, root, source, kill, n: () => seen.provider.getOptions("n", []) };
  }

  test.each([
    ["is down", DOWN],
    ["gives what doesn't compile", { features: { sale: { imports: ["absent"] } } }],
  ])("a kill lands beside a source that %s", async (_, content) => {
    const { provider, source, errors, kill, n } = await besideRollouts(true);
    source.set(content);
    await eventually(() => expect(errors).toHaveLength(1));
    expect([n(), provider.warnings.length]).toEqual([2, 1]);
    kill();
    await eventually(() => expect(n()).toBe(1));
    source.set({ ...SALE, ...at(5) });
    await eventually(() => expect(n()).toBe(5));
    expect([errors.length, provider.warnings]).toEqual([1, []]);
  });

  test("a kill doesn't wait for a source that hangs", async () => {
    const { source, errors, kill, n } = await besideRollouts(true);
    source.load = never;
    source.set(SALE);
    kill();
    await eventually(() => expect(n()).toBe(1));
    expect(errors).toEqual([]);
  });

  test("reload() applies the directory, and rejects with the source's failure", async () => {
    const { provider, source, errors, reloads, kill, n } = await besideRollouts(false);
    source.set(DOWN);
    kill();
    const error = await rejectionOf(provider.reload());
    expect([error.cause, errors, n(), reloads[0].changedRollouts]).toEqual([DOWN, [error], 1, ["sale"]]);
  });

  test("a directory's fault isn't blamed on a source", async () => {
    const { provider, root, source } = await besideRollouts(false);
    source.set({ ...SALE, ...at(5) });
    saveByRename(root, "broken.json", "{");
    expect((await rejectionOf(provider.reload())).message).toContain("broken.json");
    expect(provider.warnings).toEqual([]);
  });

  test("OpenFeature is stale for as long as a copy serves", async () => {
    const { provider, source, errors, kill, n } = await besideRollouts(true);
    await OpenFeature.setProviderAndWait(new OptifoldProvider(provider));
    onTestFinished(() => OpenFeature.clearProviders());
    source.set(DOWN);
    await eventually(() => expect(errors).toHaveLength(1));
    kill();
    await eventually(() => expect(n()).toBe(1));
    expect(OpenFeature.getClient().providerStatus).toBe("STALE");
    source.set(SALE);
    await eventually(() => expect(OpenFeature.getClient().providerStatus).toBe("READY"));
  });
});
