import { EventEmitter } from "node:events";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { redisSource } from "optifold/redis";
import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory, ROOT } from "../support/files.js";
import { node } from "../support/processes.js";

// The peers have no version range, so an install doesn't keep old versions away. These stand in for them.

/** A copy of the package, in a project that has these files. */
function projectWith(files) {
  const root = directory({ "features/a.json": { options: { n: 1 } }, ...files });
  for (const name of ["dist", "package.json"])
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  mkdirSync(join(root, "node_modules"), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const name of Object.keys(dependencies).filter((each) => !each.startsWith("@")))
    symlinkSync(join(ROOT, "node_modules", name), join(root, "node_modules", name));
  return root;
}

test.each([
  ["3", { connected: false }],
  ["4.0", { isOpen: false }],
])("a client of redis %s is refused, with the version that is needed", (_, state) => {
  const client = Object.assign(new EventEmitter(), { get() {}, multi() {}, duplicate() {} }, state);
  const error = errorOf(() => redisSource({ client, key: "k" }));
  expect(error).toMatchObject({ code: "INVALID_SETTINGS", message: expect.stringContaining("4.6 or later") });
});

test("optifold publish makes no client of redis 3", () => {
  const cwd = projectWith({ "node_modules/redis/index.js": "exports.createClient = () => process.exit(9);" });
  const result = node(["dist/cli/main.js", "publish", "--redis", "redis://unused.invalid"], { cwd });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("4.6 or later") });
});

test("an OpenFeature SDK that would never initialize the provider is refused", () => {
  const cwd = projectWith({
    "node_modules/@openfeature/server-sdk/index.js": `
      exports.OpenFeatureEventEmitter = class {};
      exports.ErrorCode = { GENERAL: "GENERAL" };`,
    "app.cjs": `
      const { OptifoldProvider } = require("optifold/openfeature");
      new OptifoldProvider(require("optifold").loadProviderSync("features"));`,
  });
  expect(node(["app.cjs"], { cwd }).stderr).toContain(
    'needs version 1.13 or later of "@openfeature/server-sdk"',
  );
});
