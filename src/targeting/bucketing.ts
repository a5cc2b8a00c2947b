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

/** `fnv(String(number))` for an unsigned 32-bit number, without making the string. */
function fnvOfDigits(number: number): number {
  // Each half is a small integer, so the divisions stay quick. The digits are stacked, the first on top.
  const high = (number / 100_000) | 0;
  let low = (number - high * 100_000) | 0;
  let hash = FNV_START;
  let digits = 0;
  let length = 0;
  for (let rest = high; rest > 0; rest = (rest / 10) | 0, length++) digits = (digits << 4) | (rest % 10);
  for (; length > 0; length--, digits >>= 4) hash = Math.imul(hash ^ (48 + (digits & 15)), FNV_PRIME);
  for (; length === 0 || (high > 0 ? length < 5 : low > 0); low = (low / 10) | 0, length++)
    digits = (digits << 4) | (low % 10);
  for (; length > 0; length--, digits >>= 4) hash = Math.imul(hash ^ (48 + (digits & 15)), FNV_PRIME);
  return hash;
}

/** Shuffles ids into buckets. Another seed shuffles them independently. */
export class Seed {
  readonly #hash: number;

  constructor(readonly text: string) {
    this.#hash = fnv(text);
  }

  /** A whole number below `BUCKETS`. */
  bucketOf(id: string): number {
    return (fnvOfDigits(fnv(id, this.#hash) >>> 0) >>> 0) % BUCKETS;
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

/** Where an id lies in a group, from 0 to 1. Under version 1, groups with similar names aren't independent. */
export function groupPlacer(group: string, hashVersion: 1 | 2): (id: string) => number {
  if (hashVersion === 1) return (id) => ((fnv(`${id}__${group}`) >>> 0) % 1000) / 1000;
  const seed = new Seed(`group:${group}`);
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
