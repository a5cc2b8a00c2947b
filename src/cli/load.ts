import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Input, inputsOf, Loader, type Mode } from "../live/loader.js";
import { locate } from "../load/location.js";
import type { Directory } from "../model/content.js";
import { OptifoldError } from "../model/error.js";
import { BaseProvider } from "../provider/provider.js";
import type { Snapshot } from "../provider/snapshot.js";
import { readErrors } from "../review/check/reads.js";
import { copyAtRef } from "../review/diff/copy-at-ref.js";
import { type Bundle, bundleOf } from "../sources/bundle.js";
import { directoriesOf, type GlobalOptions } from "./options.js";
import { printProblems } from "./output.js";

/** Loads, and prints no warnings. Outside values stay unread unless `--reveal` is given. */
export function loadQuietly(
  options: GlobalOptions,
  mode: Mode = {},
  inputs: readonly Input[] = inputsOf(directoriesOf(options)),
): Snapshot {
  const settings = { schemaPath: options.schema, environment: options.environment };
  const conceals = options.reveal ? "files" : "all";
  return new Loader(inputs, settings, { everyEnvironment: true, ...mode, conceals }).loadSync();
}

interface Loaded {
  readonly snapshot: Snapshot;
  readonly provider: BaseProvider;
}

/** Loads the directories for a command that looks at every environment, and prints their warnings. */
export function load(options: GlobalOptions, mode?: Mode): Loaded {
  const snapshot = loadQuietly(options, mode);
  printProblems(snapshot.warnings, "warning");
  return { snapshot, provider: new BaseProvider({ snapshot }) };
}

/** `load` for a command that serves a request. It also warns of rules that need the missing `--environment`. */
export function loadForRequest(options: GlobalOptions): Loaded {
  return load(options, { everyEnvironment: false });
}

const NOT_YET_THERE: Directory = Object.freeze({
  settings: {},
  onDisk: true,
  documents: [],
  readText: () => undefined,
});

/** Loads the directories as git has them at a ref. */
export function loadAtRef(options: GlobalOptions, ref: string): Snapshot {
  const folder = mkdtempSync(join(tmpdir(), "optifold-"));
  try {
    const copies = directoriesOf(options).map(
      (directory, index) => copyAtRef(locate(directory), ref, join(folder, String(index))) ?? NOT_YET_THERE,
    );
    return loadQuietly(options, { isPast: true }, copies);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Refuses defaults that can't be read, since they would fail a whole fleet. A feature that can't be read alone gets
 * only a warning, since it may be meant to go with another feature.
 */
export function loadBundle(options: GlobalOptions): Bundle {
  const { snapshot } = load(options);
  const { ofDefaults, ofFeatures } = readErrors(snapshot);
  if (ofDefaults.length > 0) throw new OptifoldError("TEMPLATE", ofDefaults);
  printProblems(ofFeatures, "warning");
  return bundleOf(snapshot.catalog);
}
