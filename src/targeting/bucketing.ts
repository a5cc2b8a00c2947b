// These are GrowthBook's hash version 2 and its namespaces, so that its SDKs and analysis agree with ours.

/** 32-bit FNV-1a over UTF-16 code units. */
function fnv(text: string): number {
  let hash = 0x811c_9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x0100_0193);
  return hash >>> 0;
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

export function bucketOf(seed: string, id: string): number {
  return (fnv(String(fnv(seed + id))) % 10_000) / 10_000;
}

export function placeInGroup(group: string, id: string): number {
  return (fnv(`${id}__${group}`) % 1000) / 1000;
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
