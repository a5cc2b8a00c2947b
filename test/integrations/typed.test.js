import { expect, test } from "vitest";
import { node } from "../support/processes.js";

test("apps in TypeScript compile, with typed request properties", () => {
  const result = node(["node_modules/typescript/bin/tsc", "--project", "test/integrations/typed"]);
  expect(result).toEqual({ status: 0, stdout: "", stderr: "" });
});
