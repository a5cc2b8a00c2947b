import type { Catalog } from "../../catalog/catalog.js";
import type { Changes } from "../../catalog/changes.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { writtenConditions } from "../../catalog/written-conditions.js";
import type { Document } from "../../model/content.js";

/** The files whose conditions name a changed segment, directly or through other segments. */
function usersOfSegments(catalog: Catalog, names: readonly string[]): Set<Document> {
  const reached = new Set(names.flatMap((name) => catalog.segments.find(name)?.document ?? []));
  if (reached.size === 0) return reached;
  const uses = writtenConditions(catalog).flatMap(({ document, leaf }) =>
    typeof leaf.segment === "string" ? { document, used: catalog.segments.find(leaf.segment)?.document } : [],
  );
  for (const each of reached) for (const { document, used } of uses) if (used === each) reached.add(document);
  return reached;
}

/** For each feature, the others that may be decided differently when it is. */
function followersIn({ rollouts, experiments, deciders }: Catalog): Map<Feature, Feature[]> {
  const followers = new Map<Feature, Feature[]>();
  const link = (leader: Feature, features: readonly Feature[]): void =>
    void followers.set(leader, [...(followers.get(leader) ?? []), ...features]);
  for (const { feature, rules } of rollouts)
    for (const required of rules.flatMap(({ requires }) => requires)) link(required, [feature]);
  // A kill of anything that one variant brings stops the whole experiment.
  for (const experiment of experiments.filter((each) => deciders.killableIn(each).length > 0))
    for (const brought of expand(experiment.features)) link(brought, experiment.features);
  return followers;
}

/** The features of one side of a reload that may be on for other requests, or set other values, on the other side. */
export function affectedFeatures(catalog: Catalog, changes: Changes): readonly Feature[] {
  const { features, rollouts, experiments, names } = catalog;
  const users = usersOfSegments(catalog, changes.changedSegments);
  const affected = new Set([
    ...[...changes.changedFeatures, ...changes.changedRollouts].flatMap((name) => names.find(name) ?? []),
    ...features.filter(({ document }) => users.has(document)),
    ...rollouts.filter(({ document }) => users.has(document)).map(({ feature }) => feature),
    ...experiments
      .filter(({ name, document }) => users.has(document) || changes.changedExperiments.includes(name))
      .flatMap((experiment) => experiment.features),
  ]);
  const followers = followersIn(catalog);
  for (const feature of affected) for (const follower of followers.get(feature) ?? []) affected.add(follower);
  return expand([...affected]);
}
