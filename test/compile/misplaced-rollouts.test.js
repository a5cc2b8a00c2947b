import { expect, test } from "vitest";
import { load, refusal, warningsOf } from "../support/loading.js";

const FEATURE = { "a.yaml": "options: { k: 1 }" };

test.each(["_rollouts/a.yaml.txt", "_rollouts/a"])("a kill saved as %s is warned of", (path) => {
  expect(warningsOf({ ...FEATURE, [path]: "kill: true" })).toEqual([
    expect.stringContaining(`${path}: This file is skipped`),
  ]);
});

test.each([
  ["rollouts/a.yaml", "kill: true", "in the folder _rollouts/, at the root"],
  ["team/_rollouts/a.yaml", "kill: true", "in the folder _rollouts/, at the root"],
  ["_rollouts/a.yaml", "percent: 10", "A percent goes in a rule"],
  ["_constraints.yaml", "/roles: [text]", "For several values write list"],
])("%s with %j is refused with its fix", (path, text, fix) => {
  expect(refusal({ ...FEATURE, [path]: text })).toEqual([expect.stringContaining(fix)]);
});

test("why says that declared text isn't a version", () => {
  const provider = load({
    ...FEATURE,
    "_constraints.yaml": "/v: text",
    "_rollouts/a.yaml": "kill: { conditions: { jsonPointer: /v, version: <5.2 } }",
  });
  const { steps } = provider.select([], { constraints: { v: "5.1 (77)" } }).why("a");
  expect(steps[0].detail).toContain('"5.1 (77)" (not a version)');
});
