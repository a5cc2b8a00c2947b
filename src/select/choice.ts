import type { Catalog } from "../catalog/catalog.js";
import type { Variant } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import type { Layer } from "../model/layer.js";
import { assign } from "./experiments.js";
import type { RequestOptions } from "./request-options.js";

/** A request, settled against one catalog. */
export interface Choice {
  readonly features: readonly Feature[];
  readonly overrides: Layer | undefined;
  /** `undefined` if experiments weren't asked for. */
  readonly variants: readonly Variant[] | undefined;
  /** Whether conditions were evaluated. */
  readonly isConstrained: boolean;
}

export function choose(
  catalog: Catalog,
  requested: readonly Feature[],
  overrides: Layer | undefined,
  options: RequestOptions | undefined,
): Choice {
  const constraints = options?.constraints ?? undefined;
  const variants = options?.experiments ? assign(catalog.experiments, constraints) : undefined;
  const all = variants ? [...variants.flatMap(({ features }) => features), ...requested] : requested;
  return {
    features: passing(all, constraints),
    overrides,
    variants,
    isConstrained: constraints !== undefined,
  };
}

/** Drops the features whose conditions fail. Without constraints, conditions are ignored. */
export function passing(features: readonly Feature[], constraints: object | undefined): readonly Feature[] {
  if (constraints === undefined) return features;
  return features.filter(({ condition }) => condition === undefined || condition(constraints));
}
