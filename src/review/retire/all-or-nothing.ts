import { randomUUID } from "node:crypto";
import {
  chmodSync,
  chownSync,
  copyFileSync,
  existsSync,
  linkSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { isWithin, realPath } from "../../load/location.js";
import { messageOf, OptifoldError, type Problem } from "../../model/error.js";
import type { FileChange } from "./file-changes.js";

const SIGNALS = Object.freeze(["SIGINT", "SIGTERM", "SIGHUP"] as const);

function succeeds(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}

/** One file's change, made by renames so that a reader never sees half of a file, and so that it can be undone. */
class Swap {
  readonly #draft: string;
  readonly #backup: string;
  #isMade = false;
  #isStranded = false;

  constructor(readonly change: FileChange) {
    // The dot hides both files from a load.
    const stem = join(dirname(change.path), `.optifold-${randomUUID()}`);
    this.#draft = `${stem}.new`;
    this.#backup = `${stem}.old`;
  }

  /** Does all that needs room on the disk. */
  prepare(): void {
    const { path, before, after } = this.change;
    const isAsRead = before ? readFileSync(path).equals(before) : !existsSync(path);
    if (!isAsRead) throw new Error("it has changed since it was read");
    if (!after) return;
    const stats = before && statSync(path);
    writeFileSync(this.#draft, after, { flag: "wx", flush: true, mode: stats?.mode });
    if (!stats) return;
    // Only some users may give a file away, and some file systems have no links.
    succeeds(() => chownSync(this.#draft, stats.uid, stats.gid));
    chmodSync(this.#draft, stats.mode);
    if (!succeeds(() => linkSync(path, this.#backup))) copyFileSync(path, this.#backup);
  }

  make(): void {
    const { path, after } = this.change;
    if (after) renameSync(this.#draft, path);
    else renameSync(path, this.#backup);
    this.#isMade = true;
  }

  /** Gives a problem if the file couldn't be put back. */
  undo(): Problem[] {
    const { file, path, before } = this.change;
    if (!this.#isMade || succeeds(() => (before ? renameSync(this.#backup, path) : rmSync(path)))) return [];
    this.#isStranded = true;
    const hint = before ? `Move ${this.#backup} back to this path.` : "Delete this file, which is new.";
    return [{ file, message: "The change to this file couldn't be undone.", hint }];
  }

  tidy(): void {
    for (const file of this.#isStranded ? [] : [this.#draft, this.#backup]) succeeds(() => rmSync(file));
  }
}

function problemsOf(error: unknown, swap: Swap | undefined): readonly Problem[] {
  if (error instanceof OptifoldError) return error.problems;
  const { code } = error as NodeJS.ErrnoException;
  const hint = code && "Check that this user may write in its folder, and that the disk has room.";
  const verb = swap?.change.after ? "written" : "deleted";
  return [{ file: swap?.change.file, message: `It can't be ${verb} (${code ?? messageOf(error)}).`, hint }];
}

function removeEmptyFolders(file: string, roots: readonly string[]): void {
  const isInside = (folder: string): boolean =>
    !roots.includes(folder) && roots.some((root) => isWithin(root, folder));
  for (let folder = dirname(file); isInside(folder) && succeeds(() => rmdirSync(folder)); )
    folder = dirname(folder);
}

/** Makes every change and then calls `verify`. If anything fails, it puts every file back and throws. */
export function writeAllOrNothing(
  changes: readonly FileChange[],
  directories: readonly string[],
  verify: () => void,
): void {
  const swaps = changes.map((change) => new Swap(change));
  // With a listener, a signal can't end the process between two renames.
  const ignore = (): void => {};
  for (const signal of SIGNALS) process.on(signal, ignore);
  let current: Swap | undefined;
  try {
    for (current of swaps) current.prepare();
    for (current of swaps) current.make();
    verify();
  } catch (error) {
    const stranded = swaps.toReversed().flatMap((swap) => swap.undo());
    const outcome = stranded.length > 0 ? stranded : [{ message: "Every file is as it was." }];
    throw new OptifoldError("INVALID_FEATURES", [...problemsOf(error, current), ...outcome]);
  } finally {
    for (const swap of swaps) swap.tidy();
    for (const signal of SIGNALS) process.off(signal, ignore);
  }
  const roots = directories.map(realPath);
  for (const { path, after } of changes) if (!after) removeEmptyFolders(path, roots);
}
