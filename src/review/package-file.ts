import { readFileSync } from "node:fs";

/** The text of a file that ships with the package, by its path from the package's root. Only for the CLI. */
export function packageFile(path: string): string {
  // The build puts this code two folders below the root, in dist/cli or dist/chunks.
  return readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
}
