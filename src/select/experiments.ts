import type { Deciders } from "../catalog/deciders.js";
import type { Assignment, Exclusion, Experiment, Variant } from "../catalog/experiment.js";
import { BUCKETS, holds } from "../targeting/bucketing.js";
import { meets } from "../targeting/criteria.js";
import type { Facts } from "../targeting/facts.js";

/** The variants that a request brought with it. */
export interface KeptAssignments {
  readonly variants: ReadonlyMap<Experiment, Variant>;
  /** By group, the one experiment of it that the request is in. */
  readonly groups: ReadonlyMap<string, Experiment>;
}

/** What experiments know of a request that asks for them. */
export interface Participant {
  readonly facts: Facts;
  readonly kept: KeptAssignments | undefined;
}

/** The list may come from a cookie, so an entry that is malformed or out of date is passed over. */
export function keptFrom(entries: readonly unknown[], deciders: Deciders): KeptAssignments {
  const variants = new Map<Experiment, Variant>();
  const groups = new Map<string, Experiment>();
  for (const entry of entries) {
    const named: Partial<Assignment> = Object(entry);
    const experiment = deciders.experimentNamed(named.experiment as string);
    const variant = experiment?.variants.find(({ assignment }) => assignment.variant === named.variant);
    if (!experiment || !variant || variants.has(experiment)) continue;
    if (experiment.group && groups.has(experiment.group.name)) continue;
    variants.set(experiment, variant);
    if (experiment.group) groups.set(experiment.group.name, experiment);
  }
  return { variants, groups };
}

/** The variant that a request falls into, kills apart, or the reason that there is none. */
export function assign(
  experiment: Experiment,
  { facts, kept }: Participant,
  now: number,
): Variant | Exclusion {
  const { unit, group, variants } = experiment;
  const id = facts.get(unit.id);
  if (id === undefined) return "no-id";
  if (!meets(experiment, facts, now)) return "criteria";
  const earlier = kept?.variants.get(experiment);
  if (earlier) return earlier.range[0] < earlier.range[1] ? earlier : "paused";
  if (group && (kept?.groups.has(group.name) || !holds(group.range, group.placeOf(id)))) return "group";
  const point = experiment.seed.bucketOf(id) / BUCKETS;
  for (let index = 0; index < variants.length; index++) {
    const variant = variants[index] as Variant;
    if (holds(variant.range, point)) return variant;
  }
  return "coverage";
}
