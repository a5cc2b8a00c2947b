import type { Document } from "../model/content.js";
import type { Path } from "../model/path.js";
import type { Range } from "../targeting/bucketing.js";
import type { Condition } from "../targeting/conditions.js";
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

export interface Experiment {
  readonly name: string;
  readonly document: Document;
  readonly unit: Path;
  readonly seed: string;
  readonly condition: Condition | undefined;
  readonly group: { readonly name: string; readonly range: Range } | undefined;
  readonly variants: readonly Variant[];
}
