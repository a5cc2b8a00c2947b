import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { ROOT } from "../support/files.js";
import { lines, project } from "../support/project.js";

test("writes a starter that works, passes a strict check, and points editors to a schema", () => {
  const { run, json, root } = project();
  const read = (path) => readFileSync(join(root, "features", path), "utf8");
  expect(run("init")).toEqual({
    status: 0,
    stdout: lines(
      "Wrote features/.optify/schema.json",
      "Wrote features/_defaults.yaml",
      "Wrote features/checkout/fast.yaml",
      "Wrote features/_rollouts/checkout/fast.yaml",
      "Wrote features/_segments/staff.yaml",
      "Wrote features/_constraints.yaml",
      "Wrote features/example.yaml",
      "Wrote features/welcome.yaml",
      "Wrote the schemas in features/.optify/editor",
      "Added the schemas to .vscode/settings.json",
    ),
    stderr: "",
  });
  expect(json("dump", "example").myConfig).toEqual({ timeoutMs: 250, greeting: "Hello optifold!" });
  expect(run("check", "--strict").status).toBe(0);
  expect(JSON.parse(read(".optify/schema.json"))).toEqual(
    JSON.parse(readFileSync(join(ROOT, "schema/feature.json"), "utf8")),
  );
});

test("the starter gives its flag to staff, and merges A and B", () => {
  const { run, root } = project();
  run("init");
  const provider = loadProviderSync(join(root, "features"));
  const stepsFor = (email) => provider.getOptions("checkout", [], { constraints: { user: { email } } }).steps;
  expect(["ada@example.com", "bob@example.org"].map(stepsFor)).toEqual([2, 4]);
  expect(provider.getOptions("myConfig", ["A", "B"])).toEqual({
    timeoutMs: 250,
    greeting: "Welcome to optifold!",
  });
});

test("overwrites nothing, and adds no defaults beside features that exist", () => {
  const { run, root } = project({ ".optify/schema.json": "{}", "mine.yaml": "" });
  expect(run("init").stdout).toBe(
    lines(
      "Kept features/.optify/schema.json",
      "features already has files, so it gets no starter features.",
      "Wrote the schemas in features/.optify/editor",
      "Added the schemas to .vscode/settings.json",
    ),
  );
  expect(readFileSync(join(root, "features/.optify/schema.json"), "utf8")).toBe("{}");
  expect(readdirSync(join(root, "features")).sort()).toEqual([".optify", "mine.yaml"]);
});

test.each([[["init", "a/b"]], [["init", "-d", "a/b"]]])("takes another directory: %j", (args) => {
  const { run, root } = project();
  run(...args);
  expect(existsSync(join(root, "a/b/example.yaml"))).toBe(true);
});

test("a file in the way is a clear error", () => {
  expect(project({}, { features: "" }).run("init")).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^features.*: It can't be written \(ENOTDIR\)\./),
  });
});

test("a directory that doesn't load gets a warning in place of editor settings", () => {
  const { status, stderr } = project({ "a.yaml": "imports: [gone]" }).run("init");
  expect([status, stderr]).toEqual([0, expect.stringContaining("Editors aren't set up")]);
});
