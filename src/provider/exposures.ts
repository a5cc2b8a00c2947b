import type { Experiment } from "../catalog/experiment.js";
import type { Choice } from "../select/choice.js";
import type { Participant } from "../select/experiments.js";

/** A request has used something that an experiment decides. */
export interface Exposure {
  readonly experiment: string;
  readonly variant: string;
  /** The experiment's unit, as text. */
  readonly id: string;
  readonly revision: string;
  /** The request's own object, not a copy. */
  readonly constraints: object;
}

/** The exposures that using these experiments makes, less those that the request has already made. */
export function newExposures(
  choice: Choice,
  experiments: readonly Experiment[],
  revision: string,
): Exposure[] {
  const { participant, requested } = choice.request;
  return experiments.flatMap((experiment) => {
    const variant = choice.variantOf(experiment);
    // A request that names one of the features sees what it asked for, which says nothing of its variant.
    if (!variant || requested.some((feature) => experiment.features.includes(feature))) return [];
    const { facts } = participant as Participant;
    const id = facts.get(experiment.unit.id) as string;
    choice.exposed ??= new Map();
    if (choice.exposed.get(experiment) === id) return [];
    choice.exposed.set(experiment, id);
    return { ...variant.assignment, id, revision, constraints: facts.constraints };
  });
}
