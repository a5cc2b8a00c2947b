import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { consumer, typeCheck } from "../../support/consumers.js";
import { FEATURES, ROOT } from "../../support/files.js";
import { cli } from "../../support/processes.js";

const CONSUMERS = join(ROOT, "test/review/types/consumers");

const REGISTERED = "registered.ts";

test.each([
  ["the consumers", "module", readdirSync(CONSUMERS).filter((file) => file !== REGISTERED)],
  ["a registered provider in an ES module", "module", [REGISTERED]],
  ["a registered provider in CommonJS", "commonjs", [REGISTERED]],
])("tsc accepts %s, and refuses each line that is marked as an error", (_, type, files) => {
  const root = consumer({ "package.json": { type } });
  cpSync(CONSUMERS, root, { recursive: true });
  expect(cli(["types", "--dir", FEATURES, "--output", join(root, "features.ts")]).status).toBe(0);
  expect(typeCheck(root, files)).toEqual({ status: 0, stdout: "", stderr: "" });
});
