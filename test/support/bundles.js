import { expect } from "vitest";
import { cli } from "./processes.js";

/** What `optifold bundle` makes of some directories, parsed. */
export function bundleOf(...directories) {
  const { status, stdout, stderr } = cli(["bundle", ...directories.flatMap((path) => ["--dir", path])]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
