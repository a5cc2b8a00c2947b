import { failure, OptifoldError } from "../model/error.js";
import { quote } from "../model/text.js";
import { Disk } from "./disk.js";
import { isConfined, isWithin, type Location, locate, realPath } from "./location.js";

/** A mounted secret, less its final newline, or `undefined` if there is no such file. */
export function readSecret(path: string, roots: readonly Location[], base: string): string | undefined {
  const location = locate(path, base);
  const disk = new Disk();
  const isUnderRoot = roots.some(({ absolute }) =>
    [absolute, realPath(absolute)].some((root) => isWithin(root, location.absolute)),
  );
  try {
    if (isUnderRoot && !disk.anchor(location)) return undefined;
    if (isUnderRoot && isConfined(location.absolute, roots)) return disk.text(location).replace(/\n$/, "");
  } catch (error) {
    if (!(error instanceof OptifoldError)) throw error;
    throw failure(
      "TEMPLATE",
      `The secret file ${quote(path)} can't be used. ${error.problems[0]?.message}`,
      error.problems[0]?.hint,
    );
  }
  const hint = "If it may be read, add its directory to placeholders.fileRoots in code.";
  throw failure("TEMPLATE", `The file ${quote(path)} is not under any of the fileRoots.`, hint);
}
