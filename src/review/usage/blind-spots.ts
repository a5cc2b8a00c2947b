import type { Problem } from "../../model/error.js";
import { HUGE_MIB, type References, type Skipped } from "./references.js";

export function filesSkippedAs(reason: Skipped["reason"], { skipped }: References): string[] {
  return skipped.filter((each) => each.reason === reason).map(({ file }) => file);
}

/** Warns of what may have hidden a name from the search. */
export function blindSpots(references: References): Problem[] {
  const each = (reason: Skipped["reason"], message: string, hint: string): Problem[] =>
    filesSkippedAs(reason, references).map((file) => ({ file, message, hint }));
  const nothing = {
    message: "There were no files to search. Your code may name any feature.",
    hint: "Give the paths of your source code.",
  };
  return [
    ...each("huge", `Skipped as huge: it is over ${HUGE_MIB} MiB.`, "If it is code, search it yourself."),
    ...each("unreadable", "Skipped, because it can't be read.", "Check that this user may read it."),
    ...(references.searched === 0 ? [nothing] : []),
  ];
}
