import type { Document } from "../model/content.js";
import type { Path } from "../model/path.js";
import type { Criteria } from "../targeting/criteria.js";
import type { Split } from "../targeting/shares.js";
import type { Feature } from "./feature.js";

/** From this instant on, a rule gives the feature to this many buckets. */
export interface RampStep {
  readonly from: number;
  readonly share: number;
}

export interface RolloutRule extends Criteria {
  readonly requires: readonly Feature[];
  /** In order of time. A plain percent is one step, from `-Infinity`. */
  readonly ramp: readonly RampStep[];
}

export interface Kill extends Criteria {
  /** Where it lies in its file. */
  readonly path: Path;
}

/** Who gets one feature. */
export interface Rollout extends Split {
  readonly feature: Feature;
  readonly document: Document;
  readonly rules: readonly RolloutRule[];
  readonly kills: readonly Kill[];
}

/** The share that a rule gives at an instant. Before its first step it is 0. */
export function shareInForce({ ramp }: RolloutRule, now: number): number {
  let index = ramp.length - 1;
  while (index >= 0 && (ramp[index] as RampStep).from > now) index--;
  return index < 0 ? 0 : (ramp[index] as RampStep).share;
}
