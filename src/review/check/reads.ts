import { expand } from "../../catalog/imports.js";
import type { Catalog, Feature } from "../../catalog/model.js";
import { Findings, formatProblem, ordered, type Problem } from "../../model/error.js";
import { isList, isRecord } from "../../model/json.js";
import { Leaf, type Node } from "../../model/layer.js";
import type { Path } from "../../model/path.js";
import { quote } from "../../model/text.js";
import { keysOf } from "../../provider/reader.js";
import { Snapshot } from "../../provider/snapshot.js";
import { blame } from "../../provider/start.js";
import { foldKey, Resolution } from "../../resolve/resolution.js";
import { affectedKeys } from "../affected.js";
import { templateType } from "./templates.js";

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

function tryDefaults(snapshot: Snapshot): Problem[] {
  return tryReads(snapshot, keysOf(snapshot.catalog.defaults), []);
}

/** A filter that passes each problem once, and never one of those that are `known`. */
function firstSightings(known: readonly Problem[]): (problem: Problem) => boolean {
  const seen = new Set(known.map(formatProblem));
  return (problem) => {
    const isNew = !seen.has(formatProblem(problem));
    seen.add(formatProblem(problem));
    return isNew;
  };
}

function tryEnvironment({ catalog, configuration }: Snapshot, environment: string): Problem[] {
  const findings = new Findings();
  const settings = { ...configuration, catalog: { ...configuration.catalog, environment } };
  const snapshot = findings.attempt(() => new Snapshot(catalog.content, settings, new Findings()));
  return snapshot ? tryDefaults(snapshot) : findings.errors;
}

/** With no environment chosen it tries each of them, which would otherwise first fail in production. */
export function defaultsErrors(snapshot: Snapshot): readonly Problem[] {
  const { catalog, configuration } = snapshot;
  const errors = tryDefaults(snapshot);
  const isNew = firstSightings(errors);
  const others = configuration.catalog.environment === undefined ? catalog.otherDefaults : [];
  for (const environment of new Set(others.map(({ name }) => name.slice(name.indexOf(".") + 1)))) {
    for (const problem of tryEnvironment(snapshot, environment).filter(isNew)) {
      errors.push({ ...problem, message: `In the environment ${quote(environment)}: ${problem.message}` });
    }
  }
  return ordered(errors);
}

/** In this order, a fault in a shared file isn't blamed on a feature that merely imports it. */
function importsFirst(features: readonly Feature[]): Feature[] {
  const sized = features.map((feature) => ({ feature, size: expand([feature]).length }));
  return sized.sort((a, b) => a.size - b.size).map(({ feature }) => feature);
}

/** What fails with one feature alone, though not with the defaults. */
export function featureErrors(snapshot: Snapshot): readonly Problem[] {
  const { catalog } = snapshot;
  const isNew = firstSightings(tryDefaults(snapshot));
  const affected = affectedKeys(catalog);
  const features = importsFirst(catalog.features);
  return ordered(
    features.flatMap((feature) =>
      tryReads(snapshot, affected[feature.id] ?? [], [feature])
        .filter(isNew)
        .map((problem) => blame(problem, feature)),
    ),
  );
}
