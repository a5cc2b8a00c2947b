import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Ajv } from "ajv";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { ROOT } from "../support/files.js";
import { lines, project } from "../support/project.js";

test("writes a starter that works, passes a strict check, and points editors to a schema", () => {
  const { run, json, root } = project();
  const read = (path) => readFileSync(join(root, "features", path), "utf8");
  expect(run("init")).toEqual({
    status: 0,
    stdout: lines(
      "Wrote features/.optify/schema.json",
      "Wrote features/.optify/rollout.json",
      "Wrote features/.optify/segment.json",
      "Wrote features/.optify/constraints.json",
      "Wrote features/_defaults.yaml",
      "Wrote features/checkout/fast.yaml",
      "Wrote features/_rollouts/checkout/fast.yaml",
      "Wrote features/_segments/staff.yaml",
      "Wrote features/_constraints.yaml",
      "Wrote features/example.yaml",
      "Wrote features/welcome.yaml",
    ),
    stderr: "",
  });
  expect(json("dump", "example").myConfig).toEqual({ timeoutMs: 250, greeting: "Hello optifold!" });
  expect(run("check", "--strict").status).toBe(0);
  const [, schema] = /^# yaml-language-server: \$schema=(.+)/.exec(read("example.yaml"));
  expect(JSON.parse(read(schema))).toEqual(
    JSON.parse(readFileSync(join(ROOT, "schema/feature.json"), "utf8")),
  );
});

test("the starter gives its flag to staff, merges A and B, and meets the schemas that its files name", () => {
  const { run, root } = project();
  const written = run("init")
    .stdout.match(/features.*/g)
    .map((path) => pathToFileURL(join(root, path)));
  const provider = loadProviderSync(join(root, "features"));
  const stepsFor = (email) => provider.getOptions("checkout", [], { constraints: { user: { email } } }).steps;
  expect(["ada@example.com", "bob@example.org"].map(stepsFor)).toEqual([2, 4]);
  expect(provider.getOptions("myConfig", ["A", "B"])).toEqual({
    timeoutMs: 250,
    greeting: "Welcome to optifold!",
  });

  const ajv = new Ajv({ strict: false });
  for (const url of written.filter(({ href }) => href.endsWith(".json")))
    ajv.addSchema(JSON.parse(readFileSync(url, "utf8")), url.href);
  for (const url of written.filter(({ href }) => href.endsWith(".yaml"))) {
    const text = readFileSync(url, "utf8");
    const schema = new URL(/\$schema=(.+)/.exec(text)[1], url);
    expect(ajv.validate(schema.href, parse(text)), url.href).toBe(true);
  }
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
