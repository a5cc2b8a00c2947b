import { Disk } from "../load/disk.js";
import type { Content } from "../model/content.js";
import { failure, type OptifoldError, type Problem } from "../model/error.js";
import type { Steps } from "../model/steps.js";
import { Snapshot } from "../provider/snapshot.js";

/** How often a load is tried while links are being swapped under it. */
const MOST_TRIES = 3;

/** What a load saw, and what came of it. */
export interface Attempt {
  readonly disk: Disk;
  /** The files, unless a whole directory was out of reach. */
  readonly content?: Content;
  /** What was wrong with the files before they were compiled. */
  readonly problems?: readonly Problem[];
  /** A snapshot, or else what was thrown. */
  readonly outcome: unknown;
  /** Under `lastGood`: why copies stand in for some of the sources. */
  readonly sourceFailure?: OptifoldError;
  /** Under `lastGood`: to be called once what the sources gave is serving. */
  readonly served?: () => void;
}

export function snapshotOf({ outcome }: Attempt): Snapshot {
  if (outcome instanceof Snapshot) return outcome;
  throw outcome;
}

/** Loads until the disk holds still. A load that a swap of links cuts across would mix two revisions. */
export function* tryLoading(
  load: (disk: Disk) => Steps<Attempt>,
  goodDisk?: Disk,
  refusesEmptied?: boolean,
): Steps<Attempt> {
  for (let tries = 1; ; tries++) {
    const disk = new Disk(goodDisk, refusesEmptied);
    const attempt = yield* load(disk);
    if (!disk.isStale(disk.anchors)) return attempt;
    if (tries < MOST_TRIES) continue;
    // A directory in which only unrelated files come and go is fit to serve.
    if (!disk.isStale(disk.paths())) return attempt;
    const message = "The files kept changing while they were being loaded.";
    return { disk, outcome: failure("INVALID_FEATURES", message, "Load them again once they are written.") };
  }
}
