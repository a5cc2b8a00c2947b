import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of a program that some tests need. Without it they are skipped aloud, and in CI they fail. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const path = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (path) return path;
  if (process.env.CI) throw new Error(`${names[0]} is not on the PATH, and CI may not skip its tests.`);
  process.stderr.write(`Skipped the tests that need ${names[0]}, which is not on the PATH.\n`);
  return undefined;
}
