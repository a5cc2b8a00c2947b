import type { Document } from "../model/content.js";
import type { Range, Seed } from "../targeting/bucketing.js";
import type { Criteria } from "../targeting/criteria.js";
import type { Unit } from "../targeting/pointers.js";
import type { Feature } from "./feature.js";

/** The variant of an experiment that a request falls into. */
export interface Assignment {
  readonly experiment: string;
  readonly variant: string;
}

export interface Variant {
  readonly assignment: Assignment;
  /** The buckets that it owns, with coverage applied. */
  readonly range: Range;
  readonly features: readonly Feature[];
}

/** Why an experiment assigns nothing to a request. */
export type Exclusion = "not-asked" | "no-id" | "criteria" | "killed" | "group" | "paused" | "coverage";

/** An experiment's part of a group, in which no id is in two experiments. */
export interface GroupPart {
  readonly name: string;
  readonly range: Range;
  readonly hashVersion: 1 | 2;
  readonly placeOf: (id: string) => number;
}

export interface Experiment extends Criteria {
  /** Its index among the catalog's experiments. */
  readonly id: number;
  readonly name: string;
  readonly document: Document;
  readonly unit: Unit;
  readonly seed: Seed;
  readonly group: GroupPart | undefined;
  readonly variants: readonly Variant[];
  /** What any of its variants names, without their imports. */
  readonly features: readonly Feature[];
}
