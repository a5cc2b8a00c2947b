import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { directory } from "../support/files.js";
import { cli } from "../support/processes.js";

const FILES = {
  "features/.optify/config.json": { areConfigurableValuesEnabled: true, placeholders: true },
  "features/b.yaml": "options: { token: '${env:BUNDLE_TOKEN}' } # From the environment\n",
  "features/a/z.json": { options: { n: { $type: "Optify.ConfigurableString", base: { file: "./n.txt" } } } },
  "features/n.txt": "one",
  "features/unused.txt": "left out",
};

test("the same files give the same bytes, with no paths, comments or outside values", () => {
  const first = cli(["bundle"], { cwd: directory(FILES), env: { BUNDLE_TOKEN: "hunter2" } });
  const other = directory(Object.fromEntries(Object.entries(FILES).reverse()));
  const output = join(other, "out/bundle.json");
  const second = cli(["bundle", "--dir", join(other, "features"), "--output", output]);
  expect(second).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(readFileSync(output, "utf8")).toBe(first.stdout);
  expect(JSON.parse(first.stdout)).toEqual({
    format: 1,
    revision: expect.stringMatching(/^[0-9a-f]{16}$/),
    directories: [
      {
        settings: { configurableValues: true, placeholders: true },
        files: {
          "a/z.json": FILES["features/a/z.json"],
          "b.yaml": { options: { token: "${env:BUNDLE_TOKEN}" } },
        },
        texts: { "n.txt": "one" },
      },
    ],
  });
});

const CYCLE = { options: { n: { template: "<<a>>", values: { a: "<<a>>" } } } };

test.each([
  ["a broken file", { "features/a.json": "{" }, /^features\/a\.json:1:/],
  ["defaults that can't be read in one environment", { "features/_defaults.live.json": CYCLE }, /_defaults/],
  [
    "an environment that imports a feature that can't be read",
    { "features/_defaults.live.json": { imports: ["a"] }, "features/a.json": CYCLE },
    /"live"/,
  ],
])("%s is refused, and the last bundle stays", (_, files, message) => {
  const cwd = directory({ ...files, "bundle.json": "last" });
  const result = cli(["bundle", "-o", "bundle.json"], { cwd });
  expect(result).toEqual({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  expect(readFileSync(join(cwd, "bundle.json"), "utf8")).toBe("last");
});

test("a feature that can't be read alone is bundled, with a warning", () => {
  const { status, stdout, stderr } = cli(["bundle"], { cwd: directory({ "features/a.json": CYCLE }) });
  expect([status, JSON.parse(stdout).directories[0].files]).toEqual([0, { "a.json": CYCLE }]);
  expect(stderr).toMatch(/^features\/a\.json:.*warning: /);
});

test("it won't write where the bundle would become a feature", () => {
  const result = cli(["bundle", "-o", "features/bundle.json"], { cwd: directory(FILES) });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("in a feature directory") });
});
