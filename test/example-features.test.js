import { loadProvider } from "optifold";
import { expect, test } from "vitest";
import { FEATURES } from "./support/files.js";
import { cli } from "./support/processes.js";

test("A and B resolve, and every spelling of them gives one instance", async () => {
  const provider = await loadProvider(FEATURES);
  const config = provider.getOptions("myConfig", ["A", "B"]);
  expect(config).toEqual({ greeting: "Hi", myArray: [1, 2], myObject: { one: 1, two: 22, three: 3 } });
  expect(provider.getOptions("myConfig", ["a", "b"])).toBe(config);
  expect(provider.getOptions("myConfig", ["FEATURE_a", "feature_b/Initial"])).toBe(config);
});

test("a feature changes one slot of the prompt", async () => {
  const provider = await loadProvider(FEATURES);
  expect(provider.getOptions("assistant", ["B"]).prompt).toBe(
    "You help the customers of Example Books with their orders. Keep to three sentences.",
  );
});

test("the example directory has nothing to warn about", () => {
  expect(cli(["check"])).toEqual({ status: 0, stdout: "0 errors, 0 warnings\n", stderr: "" });
});
