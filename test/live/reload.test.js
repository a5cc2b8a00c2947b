import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createProvider, loadProvider, loadProviderSync } from "optifold";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";
import { observed, relink } from "../support/reloads.js";

const NO_TARGETING_CHANGES = { changedRollouts: [], changedExperiments: [], changedSegments: [] };

const FILES = {
  "_defaults.yaml": "options: { limits: { most: 1 } }\n",
  "a.yaml": "metadata: { details: { note: 1 } }\noptions: { limits: { most: 2 } }\n",
  "b.json": { metadata: { details: { note: 1 } }, imports: ["a"] },
};
const EDIT = { "a.yaml": "options: { limits: { most: 3 } }\n" };
const most = (provider, ...features) => provider.getOptions("limits", features).most;

async function started(settings, files = FILES) {
  const root = directory(files);
  return { root, ...(await observed(root, settings)) };
}

describe("reload()", () => {
  test("swaps in a change, and fires once with both revisions and the changed features", async () => {
    const { root, provider, reloads } = await started({}, { ...FILES, "old.json": {} });
    const previousRevision = provider.revision;
    expect(most(provider, "b")).toBe(2);
    write(root, { ...EDIT, "team/new.json": {} });
    rmSync(join(root, "old.json"));
    const [event, second] = await Promise.all([provider.reload(), provider.reload()]);
    const changedFeatures = ["a", "old", "team/new"];
    expect(event).toEqual({
      revision: provider.revision,
      previousRevision,
      changedFeatures,
      ...NO_TARGETING_CHANGES,
    });
    expect(provider.revision).not.toBe(previousRevision);
    expect([second, reloads, most(provider, "b")]).toEqual([undefined, [event], 3]);
  });

  test.each([
    ["the defaults", { "_defaults.yaml": "options: { limits: { most: 0 } }" }],
    ["an experiment", { "_experiments/x.json": { unit: "/id", variants: [{ name: "on" }] } }],
    ["the directory's settings", { ".optify/config.json": { inferSlotStrings: false } }],
  ])("a change to %s fires with no changed feature", async (_, edit) => {
    const { root, provider } = await started();
    write(root, edit);
    expect((await provider.reload()).changedFeatures).toEqual([]);
  });

  test("a new comment or format fires nothing and keeps the cache, but moves the lines", async () => {
    const { root, provider, reloads } = await started();
    const limits = provider.getOptions("limits", ["a"]);
    write(root, { "a.yaml": `# Two\n# lines\n${FILES["a.yaml"]}` });
    renameSync(join(root, "b.json"), join(root, "b.yaml"));
    expect([await provider.reload(), reloads]).toEqual([undefined, []]);
    expect(provider.getOptions("limits", ["a"])).toBe(limits);
    expect(provider.select(["a"]).explain("limits.most").setBy.line).toBe(4);
  });

  test("only changed files are parsed again", async () => {
    const { root, provider } = await started();
    const [a, b] = provider.features().map(({ details }) => details);
    write(root, { "a.yaml": FILES["a.yaml"].replace("2", "3"), "b.json": FILES["b.json"] });
    await provider.reload();
    expect(provider.feature("b").details).toBe(b);
    expect(provider.feature("a").details).not.toBe(a);
  });

  test("sees each of many quick writes of one size", async () => {
    const { root, provider } = await started();
    for (let value = 10; value < 60; value++) {
      write(root, { "a.yaml": `options: { limits: { most: ${value} } }` });
      await provider.reload();
      expect(most(provider, "a")).toBe(value);
    }
  });

  test.each([
    ["a broken file", (root) => write(root, { "a.yaml": "options: [" }), "INVALID_FEATURES", "a.yaml:1:"],
    ["a lost import", (root) => rmSync(join(root, "a.yaml")), "INVALID_FEATURES", "b.json:"],
    ["a missing root", (root) => rmSync(root, { recursive: true }), "INVALID_FEATURES", "doesn't exist"],
    [
      "an empty root",
      (root) => Object.keys(FILES).map((file) => rmSync(join(root, file))),
      "INVALID_FEATURES",
      "neither features nor defaults",
    ],
    [
      "options that fail their schema",
      (root) => write(root, { "a.yaml": "options: { limits: { most: many } }" }),
      "INVALID_OPTIONS",
      "limits.most",
    ],
  ])("after %s it rejects, and the last good revision serves", async (_, damage, code, message) => {
    const schemas = { limits: z.object({ most: z.number() }) };
    const { root, provider, reloads, errors } = await started({ schemas });
    const { revision } = provider;
    damage(root);
    const error = await rejectionOf(provider.reload());
    expect(error).toMatchObject({ code, message: expect.stringContaining(message) });
    expect([errors, reloads, provider.revision, most(provider, "b")]).toEqual([[error], [], revision, 2]);
    write(root, { ...FILES, ...EDIT });
    expect(await provider.reload()).toMatchObject({ previousRevision: revision, changedFeatures: ["a"] });
  });

  test("accepts a file that is now empty", async () => {
    const { root, provider } = await started();
    write(root, { "a.yaml": "" });
    await provider.reload();
    expect(most(provider, "a")).toBe(1);
  });

  test("works after close(), on a synchronous provider, and in memory", async () => {
    const root = directory(FILES);
    const provider = loadProviderSync(root, { watch: true });
    await Promise.all([provider.close(), provider.close()]);
    write(root, EDIT);
    expect((await provider.reload()).changedFeatures).toEqual(["a"]);
    expect(await createProvider({ defaults: { n: 1 } }).reload()).toBeUndefined();
  });
});

describe("a link that is swapped during a load", () => {
  const loaders = Object.entries({ loadProvider, loadProviderSync });

  /** A schema runs when the files have been read, so it can stand in for another process. */
  function swappedBySchema(swaps) {
    const versions = [0, 1, 2, 3, 4].map((n) => [`v${n}/_defaults.json`, { options: { n } }]);
    const link = join(directory(Object.fromEntries(versions)), "current");
    relink(link, "v0");
    const parse = (n) => {
      if (n < swaps) relink(link, `v${n + 1}`);
      return n;
    };
    return [link, { schemas: { n: { parse } } }];
  }

  test.each(loaders)("makes %s start again", async (_, load) => {
    expect((await load(...swappedBySchema(2))).getOptions("n", [])).toBe(2);
  });

  test.each(loaders)("makes %s fail if it goes on", async (_, load) => {
    const error = await rejectionOf((async () => load(...swappedBySchema(4)))());
    expect(error.message).toContain("kept changing");
  });

  test("is told apart from other files that come and go", async () => {
    const root = directory({ "_defaults.json": { options: { n: 1 } } });
    let logs = 0;
    const parse = (n) => write(root, { [`${logs++}.log`]: "" }) && n;
    expect((await loadProvider(root, { schemas: { n: { parse } } })).getOptions("n", [])).toBe(1);
  });
});

describe("listeners", () => {
  test("one that throws or rejects stops no other, and one that is removed hears nothing", async () => {
    const { root, provider } = await started();
    const heard = [];
    provider.on("reload", () => JSON.parse("{"));
    provider.on("reload", () => Promise.reject(new Error("lost")));
    provider.on("reload", () => heard.push("removed"))();
    provider.on("reload", () => heard.push(most(provider, "a")));
    write(root, EDIT);
    await provider.reload();
    expect(heard).toEqual([3]);
  });

  test.each([
    ["change", () => {}],
    ["settled", () => {}],
    ["reload", undefined],
  ])("on(%j, %s) is refused", (event, listener) => {
    expect(errorOf(() => createProvider({ defaults: {} }).on(event, listener)).code).toBe("INVALID_SETTINGS");
  });
});

describe("onBeforeReload", () => {
  test("gets two read-only providers before each real change", async () => {
    const calls = [];
    const onBeforeReload = (next, previous) =>
      calls.push([most(next, "a"), most(previous, "a"), most(provider, "a"), "reload" in next]);
    const { root, provider } = await started({ onBeforeReload });
    await provider.reload();
    write(root, EDIT);
    await provider.reload();
    expect(calls).toEqual([[3, 2, 2, false]]);
  });

  const cause = new Error("too high");
  test.each([
    [
      "throwing",
      () => {
        throw cause;
      },
    ],
    ["rejecting", () => Promise.reject(cause)],
  ])("vetoes by %s, and is asked again at the next reload", async (_, veto) => {
    let asked = 0;
    const { root, provider, errors } = await started({ onBeforeReload: () => ++asked === 1 && veto() });
    write(root, EDIT);
    const error = await rejectionOf(provider.reload());
    expect(error).toMatchObject({ cause, message: "onBeforeReload refused the reload: too high" });
    expect([errors, most(provider, "a")]).toEqual([[error], 2]);
    await provider.reload();
    expect(most(provider, "a")).toBe(3);
  });
});

describe("outside values", () => {
  async function withSecret() {
    const secrets = directory({ db: "first\n" });
    const files = { "_defaults.json": { options: { password: `\${file:${join(secrets, "db")}}` } } };
    return { secrets, ...(await started({ placeholders: { fileRoots: [secrets] } }, files)) };
  }

  test("a rotated secret fires reload under the same revision", async () => {
    const { secrets, provider, reloads } = await withSecret();
    const { revision } = provider;
    const pinned = provider.select([]);
    expect(await provider.reload()).toBeUndefined();
    write(secrets, { db: "second\n" });
    expect(provider.getOptions("password", [])).toBe("first");
    await provider.reload();
    expect(reloads).toEqual([
      { revision, previousRevision: revision, changedFeatures: [], ...NO_TARGETING_CHANGES },
    ]);
    expect([provider.getOptions("password", []), pinned.getOptions("password")]).toEqual(["second", "first"]);
  });

  test("a secret that only a selection from before an idle reload has read still rotates", async () => {
    let token = "first";
    const placeholders = { resolvers: [() => token], onMissing: "throw" };
    const provider = createProvider({ defaults: { token: "${TOKEN}" } }, { placeholders });
    const pinned = provider.select([]);
    await provider.reload();
    expect(pinned.getOptions("token")).toBe("first");
    token = "second";
    await provider.reload();
    expect(provider.getOptions("token", [])).toBe("second");
  });

  test("a secret that has gone fails the reload", async () => {
    const { secrets, provider } = await withSecret();
    rmSync(join(secrets, "db"));
    expect((await rejectionOf(provider.reload())).message).toContain("Nothing can supply");
    expect(provider.getOptions("password", [])).toBe("first");
  });

  test("a changed variable of the env setting is picked up", async ({ onTestFinished }) => {
    const { provider, reloads } = await started({ env: { prefix: "RELOAD_TEST_" } });
    onTestFinished(() => delete process.env.RELOAD_TEST_LIMITS__MOST);
    expect(most(provider)).toBe(1);
    process.env.RELOAD_TEST_LIMITS__MOST = "7";
    await provider.reload();
    expect([most(provider), reloads.length]).toEqual([7, 1]);
  });
});
