import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rejectionOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";
import { observed, settableSource } from "../support/reloads.js";
import { trial } from "../support/targeting.js";

const FILES = {
  "_defaults.yaml": "options: { k: 0 }",
  "team/a.yaml": "options: { k: 1 }",
  "_rollouts/team/a.yaml": "rules: [{ conditions: { segment: staff } }]",
  "_segments/staff.yaml": "members: { jsonPointer: /id, in: [1] }",
  "_segments/old.yaml": "percent: 0",
};
const staff = { constraints: { id: 1 } };

test("a reload lists the rollouts, experiments and segments that changed, and leaves a selection as it was", async () => {
  const root = directory(FILES);
  const { provider, reloads } = await observed(root);
  const before = provider.select([], staff);
  write(root, { "_rollouts/team/a.yaml": "kill: true", "_experiments/e.json": trial([]) });
  rmSync(join(root, "_segments/old.yaml"));
  await provider.reload();
  expect(reloads).toMatchObject([
    { changedFeatures: [], changedRollouts: ["team/a"], changedExperiments: ["e"], changedSegments: ["old"] },
  ]);
  expect([provider.getOptions("k", ["team/a"], staff), before.getOptions("k")]).toEqual([0, 1]);
});

test.each([
  ["_rollouts/team/a.yaml", "rules: [{ percent: 150 }]"],
  ["_rollouts/team/a.yaml", "rules: ["],
  ["_rollouts/team/a.yaml", "kil: true"],
  ["_segments/staff.yaml", "members: [1]"],
  ["_segments/staff.yaml", ""],
  ["_constraints.yaml", "/user/id: id"],
])("after %s becomes %j, the last good revision serves", async (file, text) => {
  const root = directory(FILES);
  const { provider, reloads } = await observed(root);
  const { revision } = provider;
  write(root, { [file]: text });
  expect((await rejectionOf(provider.reload())).code).toBe("INVALID_FEATURES");
  expect([provider.revision, provider.getOptions("k", [], staff), reloads]).toEqual([revision, 1, []]);
});

test("a source's rollouts, segments and declarations apply to a directory's features", async () => {
  const content = (id) => ({
    defaults: { k: 0 },
    rollouts: { a: { kill: { conditions: { segment: "blocked" } } } },
    segments: { blocked: { members: { jsonPointer: "/id", equals: id } } },
    constraints: { "/id": "id" },
  });
  const source = settableSource(content("2"));
  const { provider } = await observed([directory({ "a.yaml": "options: { k: 1 }" }), source]);
  expect(provider.select(["a"], staff).features).toEqual(["a"]);
  source.set(content("1"));
  await provider.reload();
  expect(provider.select(["a"], staff).features).toEqual([]);
});
