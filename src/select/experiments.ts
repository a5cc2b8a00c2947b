import type { Experiment, Variant } from "../catalog/experiment.js";
import { valueAt } from "../model/json.js";
import { bucketOf, holds, idOf, placeInGroup } from "../targeting/bucketing.js";

/** The variants that a request's constraints fall into, in the order of their experiments' names. */
export function assign(experiments: readonly Experiment[], constraints: unknown): Variant[] {
  const assigned: Variant[] = [];
  for (const { unit, seed, condition, group, variants } of experiments) {
    const id = idOf(valueAt(constraints, unit));
    if (id === undefined || condition?.(constraints) === false) continue;
    if (group && !holds(group.range, placeInGroup(group.name, id))) continue;
    const bucket = bucketOf(seed, id);
    const variant = variants.find(({ range }) => holds(range, bucket));
    if (variant) assigned.push(variant);
  }
  return assigned;
}
