import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { consumer, typeCheck } from "../../support/consumers.js";
import { FEATURES, ROOT } from "../../support/files.js";
import { cli } from "../../support/processes.js";

const CONSUMERS = join(ROOT, "test/review/types/consumers");

test("tsc accepts the consumers, and refuses each line that they mark as an error", () => {
  const root = consumer();
  cpSync(CONSUMERS, root, { recursive: true });
  expect(cli(["types", "--dir", FEATURES, "--output", join(root, "features.ts")]).status).toBe(0);
  expect(typeCheck(root, readdirSync(CONSUMERS))).toEqual({ status: 0, stdout: "", stderr: "" });
});
