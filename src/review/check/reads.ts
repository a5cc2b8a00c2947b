import type { Catalog } from "../../catalog/catalog.js";
import { type Feature, namesOf } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { foldKey } from "../../merge/fold.js";
import { Findings, firstSightings, ordered, type Problem, type Sighting } from "../../model/error.js";
import { isList, isRecord } from "../../model/json.js";
import { Leaf, type Node } from "../../model/layer.js";
import type { Path } from "../../model/path.js";
import { quote } from "../../model/text.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { keysOf } from "../../read/reader.js";
import { blame } from "../../read/validate-on-start.js";
import { Resolution } from "../../resolve/resolution.js";
import { Choice } from "../../select/choice.js";
import { requestFrom } from "../../select/request.js";
import { formatInstant } from "../../targeting/instants.js";
import { affectedKeys } from "../affected.js";
import { Excerpt } from "../excerpt.js";
import { templateType } from "../template-type.js";
import { type Trial, trialsOf } from "./environments.js";

// The problems that no load finds, but a read would.

/** The paths of the outermost templates and placeholders in a merged value. */
function templatePaths(node: Node | undefined, path: Path, catalog: Catalog): Path[] {
  if (typeof node !== "object" || Object.isFrozen(node)) return [];
  if (node instanceof Leaf || templateType(node, catalog)) return [path];
  const children = isList(node) ? [...node.entries()] : Object.entries(isRecord(node) ? node : {});
  return children.flatMap(([key, child]) => templatePaths(child as Node, [...path, key], catalog));
}

/** `applied` holds the features' imports too. */
function tryReads(
  { reader, catalog }: Snapshot,
  keys: Iterable<string>,
  applied: readonly Feature[],
): Problem[] {
  const findings = new Findings();
  const layers = reader.layersWith(applied);
  for (const key of keys) {
    const merged = findings.attempt(() => foldKey(layers, key));
    // A read stops at its first problem, so each template gets one of its own.
    for (const path of templatePaths(merged, [key], catalog)) {
      findings.attempt(() =>
        new Resolution(layers, reader.rules).startingFrom(key, merged as Node).option(path),
      );
    }
  }
  return findings.errors;
}

function prefixed(prefix: string): (problem: Problem) => Problem {
  return (problem) => ({ ...problem, message: `${prefix}: ${problem.message}` });
}

/** In this order, a fault in a shared file isn't blamed on a feature that merely imports it. */
function importsFirst(features: readonly Feature[]): Feature[] {
  const sized = features.map((feature) => ({ feature, size: expand([feature]).length }));
  return sized.sort((a, b) => a.size - b.size).map(({ feature }) => feature);
}

function tryFeatures({ snapshot, keys }: Trial, isNew: Sighting): Problem[] {
  if (!snapshot) return [];
  const { catalog } = snapshot;
  const affected = affectedKeys(catalog);
  const tryWith = (features: readonly Feature[]): Problem[] => {
    const read = features.flatMap(({ id }) => affected[id] ?? []).filter((key) => keys.has(key));
    if (read.length === 0) return [];
    const applied = expand(features);
    const excerpt = new Excerpt([{ snapshot, applied }]);
    const doubtful = [...new Set(read)].filter((key) => !excerpt.read(key));
    return tryReads(snapshot, doubtful, applied).filter(isNew);
  };
  const alone = importsFirst(catalog.features).flatMap((feature) =>
    tryWith([feature]).map((problem) => blame(problem, feature)),
  );
  const together = catalog.experiments
    .flatMap(({ variants }) => variants)
    .flatMap(({ features, assignment: { experiment, variant } }) =>
      tryWith(features).map(prefixed(`With the variant ${quote(variant)} of ${quote(experiment)}`)),
    );
  return [...alone, ...together];
}

/** What a request without attributes gets: now, and at each date in the files. */
function tryRollouts({ snapshot }: Trial, isNew: Sighting, now: number): Problem[] {
  if (!snapshot?.catalog.rollouts.length) return [];
  const { catalog } = snapshot;
  const affected = affectedKeys(catalog);
  const tried = new Set<string>();
  return [now, ...catalog.deciders.instants].flatMap((instant) => {
    const choice = new Choice(catalog, requestFrom(catalog, [], { now: instant }, false));
    const applied = choice.applied();
    const id = applied.map((feature) => feature.id).join();
    if (tried.has(id)) return [];
    tried.add(id);
    const keys = new Set(applied.flatMap((feature) => affected[feature.id] ?? []));
    return [...keys].flatMap((key) => {
      const problems = tryReads(snapshot, [key], applied).filter(isNew);
      if (problems.length === 0) return [];
      const names = namesOf(choice.selected().filter((feature) => affected[feature.id]?.includes(key)));
      const date = instant === now ? "" : ` on ${formatInstant(instant)}`;
      return problems.map(prefixed(`With ${names.map(quote).join(", ")} rolled out${date}`));
    });
  });
}

function tryDefaults({ snapshot, loadErrors }: Trial, isNew: Sighting): Problem[] {
  return (snapshot ? tryReads(snapshot, keysOf(snapshot.catalog.defaults), []) : loadErrors).filter(isNew);
}

export interface ReadErrors {
  readonly ofDefaults: readonly Problem[];
  /** What fails only with features: each alone, those of a variant together, or those that are rolled out. */
  readonly ofFeatures: readonly Problem[];
}

export function readErrors(snapshot: Snapshot, now: number = Date.now()): ReadErrors {
  const trials = trialsOf(snapshot);
  const isNew = firstSightings();
  const inEach = (attempt: typeof tryDefaults): readonly Problem[] =>
    ordered(
      trials.flatMap((trial) => {
        const problems = attempt(trial, isNew);
        const { environment } = trial;
        return environment === undefined
          ? problems
          : problems.map(prefixed(`In the environment ${quote(environment)}`));
      }),
    );
  const ofDefaults = inEach(tryDefaults);
  const alone = inEach(tryFeatures);
  const rolledOut = inEach((trial) => tryRollouts(trial, isNew, now));
  return { ofDefaults, ofFeatures: ordered([...alone, ...rolledOut]) };
}
