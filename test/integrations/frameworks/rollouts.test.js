import { createProvider } from "optifold";
import { describe, expect, test } from "vitest";
import { errorOf } from "../../support/errors.js";
import { directory } from "../../support/files.js";
import { FRAMEWORKS, serve } from "../../support/frameworks.js";
import { eventually, observed, saveByRename } from "../../support/reloads.js";

const shop = createProvider({
  defaults: { limit: 1 },
  features: { fast: {} },
  experiments: {
    speed: { unit: "/id", variants: [{ name: "control" }, { name: "quick", features: ["fast"] }] },
  },
});

describe.each(FRAMEWORKS)("$name", (framework) => {
  const { headerOf } = framework;

  test.each([
    ["plain", (fn) => fn],
    ["async", (fn) => async (request) => fn(request)],
  ])("%s functions give a request its assignments and overrides", async (_, wrap) => {
    const parsed = (name) => wrap((request) => JSON.parse(headerOf(request, name) ?? "null"));
    const options = {
      constraints: () => ({ id: "ada" }),
      experiments: true,
      assignments: parsed("x-kept"),
      overrides: parsed("x-overrides"),
    };
    const handle = async ({ selection }) => [selection.features, selection.getOptions("limit")];
    const request = await serve(framework, shop, options, { handle });
    const kept = (variant) => ({ "x-kept": JSON.stringify([{ experiment: "speed", variant }]) });
    expect((await request(kept("control"))).body).toEqual([[], 1]);
    expect((await request({ ...kept("quick"), "x-overrides": '{"limit":5}' })).body).toEqual([["fast"], 5]);
    expect((await request()).body[1]).toBe(1);
    for (const name of ["x-kept", "x-overrides"]) {
      expect(await request({ [name]: "5" })).toMatchObject({
        status: 500,
        body: { error: "INVALID_SETTINGS" },
      });
      expect((await request({ [name]: "{" })).body.error).toContain("JSON");
    }
  });

  test("assignments without experiments are refused when the middleware is made", () => {
    const error = errorOf(() => framework.featureContext(shop, { assignments: () => [] }));
    expect(error.message).toContain('needs "experiments: true"');
  });

  test("under load, a kill reaches every later request, however the feature was chosen", async () => {
    const rules = [{ conditions: { jsonPointer: "/way", equals: "rolled-out" } }];
    const root = directory({
      "_defaults.yaml": "options: { steps: 4 }",
      "fast.yaml": "options: { steps: 2 }",
      "importer.yaml": "imports: [fast]",
      "_rollouts/fast.json": JSON.stringify({ rules }),
      "_experiments/speed.yaml": "unit: /id\nvariants: [{ name: quick, features: [fast] }]",
    });
    const { provider, reloads } = await observed(root, { watch: true });
    const wayOf = (request) => headerOf(request, "x-way");
    const options = {
      features: async (request) => ({ requested: ["fast"], imported: ["importer"] })[wayOf(request)] ?? [],
      header: { name: "x-features", allow: ["fast"] },
      constraints: (request) => ({
        way: wayOf(request),
        id: wayOf(request) === "assigned" ? "ada" : undefined,
      }),
      experiments: true,
    };
    const handle = async () => [provider.current().getOptions("steps"), provider.current().isEnabled("fast")];
    const request = await serve(framework, provider, options, { handle });

    const ways = ["requested", "header", "assigned", "rolled-out", "imported"];
    const clients = [...ways, ...ways].map((way) => ({ way, before: [], after: [] }));
    let isOver = false;
    const load = clients.map(async ({ way, before, after }) => {
      while (!isOver && after.length < 10) {
        const answers = reloads.length > 0 ? after : before;
        answers.push((await request({ "x-way": way, "x-features": way === "header" ? "fast" : "" })).body);
      }
    });
    try {
      await eventually(() => expect(clients.every(({ before }) => before.length > 0)).toBe(true));
      saveByRename(root, "_rollouts/fast.json", JSON.stringify({ rules, kill: true }));
      await Promise.all(load);
    } finally {
      isOver = true;
    }
    for (const { way, before, after } of clients) {
      expect(before[0], way).toEqual([2, true]);
      expect(after, way).toEqual(Array(10).fill([4, false]));
    }
  });
});
