import type { Catalog } from "../catalog/catalog.js";
import type { Feature } from "../catalog/feature.js";
import { failure } from "../model/error.js";
import type { Layer } from "../model/layer.js";
import { Facts } from "../targeting/facts.js";
import type { Participant } from "./experiments.js";
import { keptFrom } from "./experiments.js";
import { overridesLayer } from "./overrides.js";
import type { RequestOptions } from "./request-options.js";

/** A request's arguments, looked up in one catalog. Nothing is decided yet. */
export interface FeatureRequest {
  /** The features that it names, in order. */
  readonly requested: readonly Feature[];
  readonly overrides: Layer | undefined;
  /** Without constraints, these are the facts of a request that has no attributes. */
  readonly facts: Facts;
  readonly isConstrained: boolean;
  readonly now: number;
  readonly followsRules: boolean;
  /** `undefined` if experiments weren't asked for. */
  readonly participant: Participant | undefined;
}

const NO_CONSTRAINTS = Object.freeze({});

/** A request that `lasts` beyond the call takes its values at once, since the caller may edit them afterwards. */
export function requestFrom(
  catalog: Catalog,
  requested: readonly Feature[],
  options: RequestOptions,
  lasts: boolean,
): FeatureRequest {
  const { constraints, assignments, experiments, now } = options;
  if (assignments && !experiments) {
    const message = 'The option "assignments" needs "experiments: true".';
    throw failure("INVALID_SETTINGS", message, "Add that, or leave the assignments out.");
  }
  const isConstrained = constraints !== undefined && constraints !== null;
  const { deciders, pointers } = catalog;
  const facts = new Facts(
    constraints ?? NO_CONSTRAINTS,
    lasts && isConstrained ? pointers.attributes : undefined,
  );
  return {
    requested,
    overrides: overridesLayer(catalog, options.overrides),
    facts,
    isConstrained,
    // Reading the clock costs as much as a decision, so it is spared where no file has a date.
    now: now !== undefined ? Number(now) : deciders.instants.length > 0 ? Date.now() : 0,
    followsRules: options.rollouts !== false,
    participant: experiments
      ? { facts, kept: assignments ? keptFrom(assignments, deciders) : undefined }
      : undefined,
  };
}
