import * as core from "optifold/core";
import { describe, expect, test } from "vitest";
import { flags, keptIn, trial } from "../support/targeting.js";

function watched() {
  const exposures = [];
  const provider = flags(
    {
      defaults: { a: false, b: false, c: false, d: false, echo: `\${a}` },
      features: { a: { imports: ["b"] } },
      rollouts: { c: { rules: [{ requires: ["a"] }] } },
      experiments: { e: trial(["a"]) },
    },
    { placeholders: true, onExposure: (exposure) => exposures.push(exposure) },
  );
  return { provider, exposures };
}

describe.each(["control", "treatment"])("for the %s", (variant) => {
  test.each([
    ["getOptions", ["a"], 1],
    ["getOptions", ["b"], 1],
    ["getOptions", ["c"], 1],
    ["getOptions", ["echo"], 1],
    ["getAllOptions", [], 1],
    ["isEnabled", ["a"], 1],
    ["isEnabled", ["b"], 1],
    ["getOptions", ["d"], 0],
    ["isEnabled", ["d"], 0],
    ["why", ["a"], 0],
    ["explain", ["a"], 0],
  ])("%s of %j makes %i exposures for each selection, cached or not", (method, args, count) => {
    const { provider, exposures } = watched();
    for (const _ of ["uncached", "cached"]) {
      const selection = provider.select([], keptIn(variant));
      expect([selection.assignments.length, selection.features.length > 0, exposures]).toEqual([
        1,
        variant === "treatment",
        [],
      ]);
      selection[method](...args);
      selection[method](...args);
      expect(exposures.splice(0).map((exposure) => exposure.variant)).toEqual(Array(count).fill(variant));
    }
  });

  test("each direct call is an exposure, with the id as text", () => {
    const { provider, exposures } = watched();
    const constraints = { id: 42 };
    provider.getOptions("a", [], keptIn(variant, constraints));
    provider.getAllOptions([], keptIn(variant, constraints));
    const exposure = { experiment: "e", variant, id: "42", revision: provider.revision, constraints };
    expect(exposures).toEqual([exposure, exposure]);
  });

  test("there is none if the request names one of the features, has no id, or asks for no experiments", () => {
    const { provider, exposures } = watched();
    provider.getOptions("b", ["a"], keptIn(variant));
    provider.getAllOptions(["a"], keptIn(variant));
    provider.getAllOptions([], keptIn(variant, {}));
    provider.getAllOptions([], { constraints: { id: 1 } });
    expect(exposures).toEqual([]);
  });
});

test.each([
  ["throws", () => JSON.parse("{")],
  ["rejects", () => Promise.reject(new Error("down"))],
])("in optifold/core, a listener that %s is called, and fails no read", (_, listener) => {
  let calls = 0;
  const provider = core.createProvider(
    { features: { a: { options: { k: 1 } } }, experiments: { e: trial(["a"]) } },
    { onExposure: () => ++calls && listener() },
  );
  expect([provider.getOptions("k", [], keptIn("treatment")), calls]).toEqual([1, 1]);
});

test("a listener that reads the same selection isn't called again", () => {
  const seen = [];
  const provider = flags(
    { experiments: { e: trial(["a"]) } },
    { onExposure: () => seen.push(selection.getOptions("a")) },
  );
  const selection = provider.select([], keptIn("treatment"));
  expect([selection.isEnabled("a"), seen]).toEqual([true, [true]]);
});
