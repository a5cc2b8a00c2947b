import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { hasExpired } from "../expiry.js";
import { Standing } from "../life/standing.js";
import type { Reference, References } from "./references.js";

export type Status = "persistent" | "unused" | "finished" | "expired" | "live";

export interface FeatureUsage {
  readonly name: string;
  readonly status: Status;
  readonly references: readonly Reference[];
}

/** The features that something can turn on, given those that code may request. */
function reachable(requested: ReadonlySet<Feature>, standing: Standing): Set<Feature> {
  const { features, experiments, defaultsFiles, otherDefaults } = standing.catalog;
  const variants = experiments.filter((each) => standing.canAssign(each)).flatMap(({ variants }) => variants);
  const assigned = new Set(variants.flatMap(({ range, features }) => (range[0] < range[1] ? features : [])));
  const known = new Map<Feature, boolean>();
  const canBeOn = (feature: Feature): boolean => {
    if (requested.has(feature) || assigned.has(feature)) return true;
    // A kill is an emergency stop, which must neither fail a build nor offer its feature for deletion.
    if (!known.has(feature))
      known.set(feature, standing.canBeRolledOut(feature, { canBeOn, ignoresKills: true }));
    return known.get(feature) === true;
  };
  return new Set(expand([...defaultsFiles, ...otherDefaults, ...features.filter(canBeOn)]));
}

/** The status of each feature, in the order of their names. `kept` are those whose names code builds. */
export function featureUsage(
  catalog: Catalog,
  references: References["features"],
  kept: readonly Feature[],
  now: number,
): FeatureUsage[] {
  const standing = new Standing(catalog, now);
  const persistent = new Set([
    ...kept,
    ...catalog.features.filter(({ parts }) => parts.metadata.isPersistent),
  ]);
  const used = reachable(new Set([...persistent, ...references.keys()]), standing);
  const statusOf = (feature: Feature): Status => {
    if (persistent.has(feature)) return "persistent";
    if (!used.has(feature)) return "unused";
    if (standing.isFinished(feature)) return "finished";
    return hasExpired(feature.parts.metadata, now) ? "expired" : "live";
  };
  return catalog.features.map((feature) => ({
    name: feature.name,
    status: statusOf(feature),
    references: references.get(feature) ?? [],
  }));
}
