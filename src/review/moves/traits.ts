import type { JsonObject } from "../../model/json.js";
import type { Range } from "../../targeting/bucketing.js";

/** One way to put ids into buckets. Shares of one shuffle can be compared bucket by bucket, and those of two can't. */
export interface Shuffle {
  readonly unit: string;
  readonly seed: string;
  /** Only a group can have the older hash. */
  readonly hashVersion?: 1;
}

export interface BucketTrait extends Shuffle {
  /** In whole buckets, each range up to but without its second number. */
  readonly buckets: readonly Range[];
}

/** Something that is true or false of a request. */
export type Trait =
  | { readonly conditions: JsonObject }
  | { readonly idAt: string }
  | BucketTrait
  /** `selected` is what `requires` asks: the feature is on, and not only as an import. */
  | { readonly feature: string; readonly is: "requested" | "selected" | "enabled" }
  | { readonly experiment: string; readonly variants: readonly string[] };

/** Stands for conditions that are too long to repeat. The digest tells apart two that have the same words. */
export interface Summary {
  readonly summary: string;
  readonly digest: string;
}

export type Side = "before" | "after";

/** One of the things that all requests of an audience have in common. */
export type Clause = (Trait | Summary) & {
  readonly holds: boolean;
  /** Whose segment, feature or experiment is meant, where the two revisions differ on it. */
  readonly revision?: Side;
};

export function shuffleKey({ unit, seed, hashVersion }: Shuffle): string {
  return JSON.stringify([unit, seed, hashVersion]);
}

/** A condition that has a pointer and just one test. */
export interface SingleTest {
  readonly pointer: string;
  readonly test: string;
  readonly operand: JsonObject[string];
  readonly ignoresCase: boolean;
}

export function singleTestOf(trait: Trait | Summary | undefined): SingleTest | undefined {
  if (!trait || !("conditions" in trait)) return undefined;
  const { jsonPointer, ignoreCase, ...tests } = trait.conditions;
  const [first, second] = Object.entries(tests);
  if (typeof jsonPointer !== "string" || !first || second) return undefined;
  return { pointer: jsonPointer, test: first[0], operand: first[1], ignoresCase: ignoreCase === true };
}
