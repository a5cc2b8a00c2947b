import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { compareText } from "../../model/text.js";

/** The names of what a kill touches besides its own feature. */
export interface KillReach {
  /** They stay on without the feature. */
  readonly importers: readonly string[];
  /** They go with the feature, unless something else brings them. */
  readonly imports: readonly string[];
  /** They assign nobody for whom the feature is killed. */
  readonly experiments: readonly string[];
  /** The rollouts that have a rule which requires the feature. */
  readonly requiredBy: readonly string[];
}

function sortedNames(items: readonly { readonly name: string }[]): string[] {
  return items.map(({ name }) => name).sort(compareText);
}

/** The names of what a feature imports, directly or not, and the defaults don't. */
export function broughtBy(feature: Feature, { defaultsFiles }: Catalog): string[] {
  const inDefaults = new Set(expand(defaultsFiles));
  return sortedNames(expand(feature.imports).filter((each) => !inDefaults.has(each)));
}

export function reachOfKill(feature: Feature, catalog: Catalog): KillReach {
  const { deciders, experiments, keys, rollouts } = catalog;
  const requiring = rollouts.filter(({ rules }) => rules.some(({ requires }) => requires.includes(feature)));
  return {
    importers: sortedNames(keys.planForFeature(feature).features.filter((each) => each !== feature)),
    imports: broughtBy(feature, catalog),
    experiments: sortedNames(experiments.filter((each) => deciders.killableIn(each).includes(feature))),
    requiredBy: sortedNames(requiring.map((rollout) => rollout.feature)),
  };
}
