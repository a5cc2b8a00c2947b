import type { Catalog } from "../../catalog/catalog.js";
import type { Experiment } from "../../catalog/experiment.js";
import type { Feature } from "../../catalog/feature.js";
import type { Rollout } from "../../catalog/rollout.js";
import { problemAt } from "../../model/content.js";
import type { Problem } from "../../model/error.js";
import { formatPath } from "../../model/path.js";
import { compareText, quote } from "../../model/text.js";
import { findConflicts } from "../conflicts/conflicts.js";
import { implies } from "../life/implies.js";
import { reachOfKill } from "../moves/kill-reach.js";

// What is worth knowing, but may well be meant.

const MOST_NAMES = 10;

function listed(names: readonly string[]): string {
  const shown = names.slice(0, MOST_NAMES).map(quote).join(", ");
  return names.length > MOST_NAMES ? `${shown} and ${names.length - MOST_NAMES} more` : shown;
}

function rivalRollouts(catalog: Catalog): Problem[] {
  const features = catalog.rollouts
    .filter(({ rules }) => rules.some(({ ramp }) => ramp.some(({ share }) => share > 0)))
    .map(({ feature }) => feature);
  if (features.length < 2) return [];
  // An experiment keeps its variants' features apart, but their rules can still give one request both.
  return findConflicts({ ...catalog, experiments: [] }, features).map(({ path, sides }) => {
    const names = sides.flatMap((side) => side.features).sort(compareText);
    const { name, document } = catalog.names.find(names.at(-1) as string) as Feature;
    const message = `The rolled-out features ${listed(names)} set ${formatPath(path)} differently.`;
    const hint = `They apply in the order of their names, so ${quote(name)} comes last for a request that gets them all.`;
    return problemAt(document, ["options", ...path], message, hint);
  });
}

function dependentGroups({ experiments }: Catalog): Problem[] {
  const byUnit = new Map<string, Map<string, Experiment>>();
  for (const experiment of experiments) {
    const { group, unit } = experiment;
    if (group?.hashVersion !== 1) continue;
    const groups = byUnit.get(unit.pointer) ?? new Map<string, Experiment>();
    byUnit.set(unit.pointer, groups.set(group.name, experiment));
  }
  return [...byUnit].flatMap(([pointer, groups]) => {
    const second = [...groups.values()][1];
    if (!second) return [];
    const message = `The groups ${listed([...groups.keys()])} all split ${pointer} with hash version 1, so they may not be independent.`;
    const hint = "Give a new group hashVersion: 2. Changing it for a running group reshuffles its ids.";
    return [problemAt(second.document, ["group"], message, hint)];
  });
}

function narrowerFeatures({ name, document, variants }: Experiment, { segments }: Catalog): Problem[] {
  return variants.flatMap(({ features, assignment: { variant } }, index) =>
    features
      .filter(({ parts }) => !implies(document.data.conditions, parts.conditions, segments))
      .map((feature) => {
        const message = `The feature ${quote(feature.name)} has conditions that the experiment ${quote(name)} lacks, so a request can be assigned to ${quote(variant)} and not get it.`;
        const hint = `Give the experiment the conditions in ${feature.document.file}, so that it counts only requests that can get the feature.`;
        return problemAt(document, ["variants", index, "features"], message, hint);
      }),
  );
}

function takenByKill({ feature, document, kills }: Rollout, catalog: Catalog): Problem[] {
  if (kills.length === 0) return [];
  const { imports, importers, experiments, requiredBy } = reachOfKill(feature, catalog);
  const effect = (subject: string, names: readonly string[]): string[] =>
    names.length > 0 ? [`${subject}: ${listed(names)}.`] : [];
  const effects = [
    ...effect("Its imports go too, unless something else brings them", imports),
    ...effect("Its importers stay on without it", importers),
    ...effect("Its experiments assign nobody for whom it is killed", experiments),
    ...effect("The rules that require it stop matching, in the rollouts of", requiredBy),
  ];
  if (effects.length === 0) return [];
  const message = `The kill of ${quote(feature.name)} reaches further. ${effects.join(" ")}`;
  return [problemAt(document, ["kill"], message)];
}

export function notesOn(catalog: Catalog): Problem[] {
  return [
    ...rivalRollouts(catalog),
    ...dependentGroups(catalog),
    ...catalog.experiments.flatMap((experiment) => narrowerFeatures(experiment, catalog)),
    ...catalog.rollouts.flatMap((rollout) => takenByKill(rollout, catalog)),
  ];
}
