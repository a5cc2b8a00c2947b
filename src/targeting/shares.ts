import type { Reject } from "../model/content.js";
import type { Path } from "../model/path.js";
import { quote } from "../model/text.js";
import { BUCKETS, type Seed } from "./bucketing.js";
import type { Facts } from "./facts.js";
import type { Unit } from "./pointers.js";

// A share is a percent as a whole number of buckets: 12.5% is 1250.

/** What splits ids for a rollout or a segment. */
export interface Split {
  /** It may be absent if no share is partial. */
  readonly unit: Unit | undefined;
  readonly seed: Seed;
}

export function isPartial(share: number): boolean {
  return share > 0 && share < BUCKETS;
}

export function formatShare(share: number): string {
  return `${share / 100}%`;
}

/** Reads a percent that a file gives at a path. */
export function shareAt(percent: number, path: Path, reject: Reject): number {
  const share = Math.round(percent * 100);
  if (share / 100 !== percent)
    reject(path, `The percent ${percent} is not in steps of 0.01.`, `Round it, as in ${share / 100}.`);
  return share;
}

export const UNIT_HINT = "Add a pointer to the id that is bucketed, as in unit: /user/id.";

export function isInShare({ unit, seed }: Split, share: number, facts: Facts): boolean {
  if (!isPartial(share)) return share > 0;
  const id = facts.get((unit as Unit).id);
  return id !== undefined && seed.bucketOf(id) < share;
}

/** Why `isInShare` answers as it does, as part of a sentence. */
export function explainShare(split: Split, share: number, facts: Facts): string {
  const percent = formatShare(share);
  if (!isPartial(share)) return `the percent is ${percent}`;
  const { id: attribute, pointer } = split.unit as Unit;
  const id = facts.get(attribute);
  if (id === undefined) return `${percent} needs an id, and there is none at ${pointer}`;
  const side = isInShare(split, share, facts) ? "below" : "not below";
  return `the id ${quote(id)} is in the bucket ${formatShare(split.seed.bucketOf(id))}, which is ${side} ${percent}`;
}
