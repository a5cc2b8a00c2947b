import type { Catalog } from "../catalog/catalog.js";
import type { Disk } from "../load/disk.js";
import { Snapshot } from "../provider/snapshot.js";
import type { Attempt } from "./attempt.js";

const QUIET_MS = 1000;
/** Nearly every read depends on the defaults, and they are hardly ever removed on purpose. */
const DEFAULTS_QUIET_MS = 10_000;
/** A directory that is never quiet mustn't hold its changes back for ever. */
const LONGEST_MS = 60_000;

/** A name for each file of the defaults in force, which a change of format leaves as it is. */
function defaultsOnDisk({ defaultsFiles, content }: Catalog): string[] {
  const inDirectories = content.directories
    .filter(({ onDisk }) => onDisk)
    .flatMap(({ documents }, index) =>
      defaultsFiles
        .filter(({ document }) => documents.includes(document))
        .map(({ name }) => `${index}/${name}`),
    );
  return [...inDirectories, ...content.defaults.map(({ file }) => file)];
}

/** How long the disk must have been still before the outcome of a load can be believed. */
export function quietNeeded({ disk, outcome }: Attempt, goodDisk: Disk, serving: Snapshot): number {
  if (!disk.hasLostFilesOf(goodDisk)) return 0;
  if (!(outcome instanceof Snapshot)) return QUIET_MS;
  const left = defaultsOnDisk(outcome.catalog);
  return defaultsOnDisk(serving.catalog).every((name) => left.includes(name)) ? QUIET_MS : DEFAULTS_QUIET_MS;
}

/** Times the quiet after a removal. Tools such as git remove a file first, and write its successor later. */
export class Removals {
  #seen: Disk | undefined;
  #quietMs = 0;
  #timers: NodeJS.Timeout[] = [];
  /** It is set for as long as a load is being held back. */
  #longest: NodeJS.Timeout | undefined;
  #isOverdue = false;

  constructor(readonly lookAgain: () => void) {}

  /** Whether a load has to wait. If so, `lookAgain` is called when the wait may be over. */
  holdsBack(disk: Disk, neededMs: number): boolean {
    if (neededMs === 0) {
      this.clear();
      return false;
    }
    if (!this.#seen || disk.differsFrom(this.#seen)) this.#startTiming(disk);
    if (this.#isOverdue || this.#quietMs >= neededMs) {
      this.#release();
      return false;
    }
    this.#longest ??= setTimeout(() => {
      this.#isOverdue = true;
      this.lookAgain();
    }, LONGEST_MS).unref();
    return true;
  }

  clear(): void {
    this.#release();
    this.#seen = undefined;
    for (const timer of this.#timers.splice(0)) clearTimeout(timer);
  }

  #release(): void {
    clearTimeout(this.#longest);
    this.#longest = undefined;
    this.#isOverdue = false;
  }

  #startTiming(disk: Disk): void {
    this.#seen = disk;
    this.#quietMs = 0;
    for (const timer of this.#timers) clearTimeout(timer);
    this.#timers = [QUIET_MS, DEFAULTS_QUIET_MS].map((ms) =>
      setTimeout(() => {
        this.#quietMs = ms;
        if (this.#longest) this.lookAgain();
      }, ms).unref(),
    );
  }
}
