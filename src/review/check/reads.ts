import type { Feature } from "../../catalog/model.js";
import { Findings, formatProblem, ordered, type Problem } from "../../model/error.js";
import { keysOf, type Reader } from "../../provider/reader.js";
import { Snapshot } from "../../provider/snapshot.js";
import { blame } from "../../provider/start.js";
import { Resolution } from "../../resolve/resolution.js";
import type { SlotObserver } from "../../resolve/scope.js";
import { affectedKeys } from "../affected.js";

// The problems that no load finds, but a read would.

function tryReads(
  reader: Reader,
  keys: Iterable<string>,
  features: readonly Feature[],
  onSlot?: SlotObserver,
): Problem[] {
  const findings = new Findings();
  const layers = reader.layersOf(features);
  for (const key of keys) findings.attempt(() => new Resolution(layers, reader.rules, onSlot).option([key]));
  return findings.errors;
}

function tryDefaults({ reader, catalog }: Snapshot, onSlot?: SlotObserver): Problem[] {
  return tryReads(reader, keysOf(catalog.defaults), [], onSlot);
}

/** With no environment chosen it tries each of them, which would otherwise first fail in production. */
export function defaultsErrors(snapshot: Snapshot, onSlot?: SlotObserver): readonly Problem[] {
  const { catalog, configuration } = snapshot;
  const findings = new Findings();
  const others = configuration.catalog.environment === undefined ? catalog.otherDefaults : [];
  for (const environment of new Set(others.map(({ name }) => name.slice(name.indexOf(".") + 1)))) {
    const settings = { ...configuration, catalog: { ...configuration.catalog, environment } };
    const other = findings.attempt(() => new Snapshot(catalog.content, settings, new Findings()));
    if (other) findings.errors.push(...tryDefaults(other, onSlot));
  }
  return ordered([...tryDefaults(snapshot, onSlot), ...findings.errors]);
}

/** What fails with one feature alone, though not with the defaults. */
export function featureErrors(snapshot: Snapshot, onSlot?: SlotObserver): readonly Problem[] {
  const { catalog, reader } = snapshot;
  const seen = new Set(tryDefaults(snapshot).map(formatProblem));
  const affected = affectedKeys(catalog);
  const errors: Problem[] = [];
  // A fault in a shared file is best reported without a feature that merely imports it.
  for (const feature of catalog.features.toSorted((a, b) => a.imports.length - b.imports.length)) {
    for (const problem of tryReads(reader, affected[feature.id] ?? [], [feature], onSlot)) {
      if (!seen.has(formatProblem(problem))) errors.push(blame(problem, feature));
      seen.add(formatProblem(problem));
    }
  }
  return ordered(errors);
}
