import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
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
      "Wrote features/example.yaml",
    ),
    stderr: "",
  });
  expect(json("dump", "example")).toEqual({ myConfig: { timeoutMs: 250, greeting: "Hello optifold!" } });
  expect(run("check", "--strict").status).toBe(0);
  const [, schema] = /^# yaml-language-server: \$schema=(.+)/.exec(read("example.yaml"));
  expect(JSON.parse(read(schema))).toEqual(
    JSON.parse(readFileSync(join(ROOT, "schema/feature.json"), "utf8")),
  );
});

test("overwrites nothing, and adds no defaults beside features that exist", () => {
  const { run, root } = project({ ".optify/schema.json": "{}", "mine.yaml": "" });
  expect(run("init").stdout).toBe(
    lines("Kept features/.optify/schema.json", "features already has files, so it gets no starter features."),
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
