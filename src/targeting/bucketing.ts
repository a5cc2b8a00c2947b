// These are GrowthBook's hash version 2 and its namespaces, so that its SDKs and analysis agree with ours.

const FNV_START = 0x811c_9dc5 | 0;
const FNV_PRIME = 0x0100_0193;

/** An id falls into one of this many buckets. */
export const BUCKETS = 10_000;

/** 32-bit FNV-1a over UTF-16 code units, going on from the hash of the text before. */
function fnv(text: string, start: number = FNV_START): number {
  let hash = start;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), FNV_PRIME);
  return hash;
}

function withDigit(hash: number, number: number): number {
  return Math.imul(hash ^ (48 + (number % 10)), FNV_PRIME);
}

/** Goes on over the digits of a number below 100,000. It is unrolled, as dividing by a constant is much quicker. */
function withDigits(start: number, number: number, hasLeadingZeros: boolean): number {
  let hash = start;
  if (hasLeadingZeros || number >= 10_000) hash = withDigit(hash, (number / 10_000) | 0);
  if (hasLeadingZeros || number >= 1000) hash = withDigit(hash, (number / 1000) | 0);
  if (hasLeadingZeros || number >= 100) hash = withDigit(hash, (number / 100) | 0);
  if (hasLeadingZeros || number >= 10) hash = withDigit(hash, (number / 10) | 0);
  return withDigit(hash, number);
}

/** `fnv(String(hash >>> 0))`, without making the string. */
function fnvOfDigits(hash: number): number {
  const high = ((hash >>> 0) / 100_000) | 0;
  const low = ((hash >>> 0) % 100_000) | 0;
  return withDigits(high > 0 ? withDigits(FNV_START, high, false) : FNV_START, low, high > 0);
}

/** Shuffles ids into buckets. Another seed shuffles them independently. */
export class Seed {
  readonly #hash: number;

  constructor(readonly text: string) {
    this.#hash = fnv(text);
  }

  /** A whole number below `BUCKETS`. */
  bucketOf(id: string): number {
    return (fnvOfDigits(fnv(id, this.#hash)) >>> 0) % BUCKETS;
  }
}

/** A half-open part of the line from 0 to 1. */
export type Range = readonly [from: number, to: number];

export function holds([from, to]: Range, point: number): boolean {
  return point >= from && point < to;
}

/** The text that is hashed for a unit's value. 0 and "" usually stand for nobody, and so are no id. */
export function idOf(value: unknown): string | undefined {
  const isId = typeof value === "string" || typeof value === "bigint" || Number.isFinite(value);
  return isId && value ? String(value) : undefined;
}

/** A group's seed is this and its name. */
export const GROUP_PREFIX = "group:";

/** Where an id lies in a group, from 0 to 1. Under version 1, groups with similar names aren't independent. */
export function groupPlacer(group: string, hashVersion: 1 | 2): (id: string) => number {
  if (hashVersion === 1) return (id) => ((fnv(`${id}__${group}`) >>> 0) % 1000) / 1000;
  const seed = new Seed(GROUP_PREFIX + group);
  return (id) => seed.bucketOf(id) / BUCKETS;
}

/** Each range starts at a place that coverage doesn't change, so raising it moves nobody. */
export function rangesOf(weights: readonly number[], coverage: number): Range[] {
  const sum = weights.reduce((total, weight) => total + weight, 0);
  // 0.7 + 0.2 + 0.1 is a rounding short of 1, and dividing by that would move the bucket on each boundary.
  const total = Math.abs(sum - 1) < 1e-9 ? 1 : sum;
  let start = 0;
  return weights.map((weight) => {
    const range = [start, start + coverage * (weight / total)] as const;
    start += weight / total;
    return range;
  });
}
