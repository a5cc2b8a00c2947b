import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { Findings, firstSightings, ordered, type Problem, type Sighting } from "../../model/error.js";
import { isList, isRecord } from "../../model/json.js";
import { Leaf, type Node } from "../../model/layer.js";
import type { Path } from "../../model/path.js";
import { quote } from "../../model/text.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { keysOf } from "../../read/reader.js";
import { blame } from "../../read/validate-on-start.js";
import { foldKey, Resolution } from "../../resolve/resolution.js";
import { affectedKeys } from "../affected.js";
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

function tryReads(
  { reader, catalog }: Snapshot,
  keys: Iterable<string>,
  features: readonly Feature[],
): Problem[] {
  const findings = new Findings();
  const layers = reader.layersOf(features);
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
    return read.length > 0 ? tryReads(snapshot, new Set(read), features).filter(isNew) : [];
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

function tryDefaults({ snapshot, loadErrors }: Trial, isNew: Sighting): Problem[] {
  return (snapshot ? tryReads(snapshot, keysOf(snapshot.catalog.defaults), []) : loadErrors).filter(isNew);
}

export interface ReadErrors {
  readonly ofDefaults: readonly Problem[];
  /** What fails with one feature alone or with a variant's together, though not with the defaults. */
  readonly ofFeatures: readonly Problem[];
}

export function readErrors(snapshot: Snapshot): ReadErrors {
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
  return { ofDefaults: inEach(tryDefaults), ofFeatures: inEach(tryFeatures) };
}
