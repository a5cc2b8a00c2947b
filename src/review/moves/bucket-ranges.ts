import type { Experiment, GroupPart } from "../../catalog/experiment.js";
import { BUCKETS, GROUP_PREFIX, type Range } from "../../targeting/bucketing.js";
import type { Shuffle } from "./traits.js";

/** A group of hash version 1 has only this many places. */
const OLD_PLACES = 1000;

/** The first place that isn't below a point. It divides as a request does, since multiplying rounds otherwise. */
function firstFrom(point: number, places: number): number {
  let place = Math.max(0, Math.floor(point * places) - 1);
  while (place < places && place / places < point) place++;
  return place * (BUCKETS / places);
}

/** The whole buckets of each variant. Where rounding makes two overlap, the earlier has the bucket. */
export function bucketsOfRanges(ranges: readonly Range[]): Range[] {
  let taken = 0;
  return ranges.map(([from, to]) => {
    const start = Math.max(taken, firstFrom(from, BUCKETS));
    const end = Math.max(start, firstFrom(to, BUCKETS));
    if (end > start) taken = end;
    return [start, end];
  });
}

export function bucketsOfVariants({ variants }: Experiment): Range[] {
  return bucketsOfRanges(variants.map(({ range }) => range));
}

export function bucketsOfGroup({ range: [from, to], hashVersion }: GroupPart): Range {
  const places = hashVersion === 1 ? OLD_PLACES : BUCKETS;
  return [firstFrom(from, places), firstFrom(to, places)];
}

export function shuffleOfGroup({ name, hashVersion }: GroupPart, unit: string): Shuffle {
  return { unit, seed: GROUP_PREFIX + name, ...(hashVersion === 1 && { hashVersion }) };
}

/** Ranges that don't overlap, in order and with neighbours joined. */
export function joinedRanges(ranges: readonly Range[]): Range[] {
  const joined: Range[] = [];
  for (const [from, to] of ranges.toSorted(([a], [b]) => a - b)) {
    const last = joined.at(-1);
    if (last?.[1] === from) joined[joined.length - 1] = [last[0], to];
    else joined.push([from, to]);
  }
  return joined;
}

/** The buckets of some ranges that are inside another range, or else outside it. */
export function cut(ranges: readonly Range[], [from, to]: Range, keepsInside: boolean): Range[] {
  return ranges
    .flatMap(([start, end]): Range[] =>
      keepsInside
        ? [[Math.max(start, from), Math.min(end, to)]]
        : [
            [start, Math.min(end, from)],
            [Math.max(start, to), end],
          ],
    )
    .filter(([start, end]) => start < end);
}
