import { extname } from "node:path";
import { Disk, fileError } from "../load/disk.js";
import { findFiles } from "../load/find.js";
import { inside, type Location } from "../load/location.js";
import { isParsable } from "../load/parse.js";
import { runAtOnce } from "../load/time-slices.js";
import { type Document, problemAt } from "../model/content.js";
import { Findings, type Problem } from "../model/error.js";
import { isList, isRecord, type Json, type JsonObject } from "../model/json.js";
import { nearest, quote } from "../model/text.js";
import type { BaseProvider } from "../provider/provider.js";
import type { RequestOptions } from "../select/request-options.js";
import { type Difference, differences } from "./differences.js";

export interface Outcome {
  readonly file: string;
  readonly passed: boolean;
  /** `before` is what the file expects, and `after` is what was found. */
  readonly differences: readonly Difference[];
  readonly problems: readonly Problem[];
}

const KEYS: readonly string[] = ["features", "constraints", "overrides", "experiments", "options"];

function faultsOf(document: Document): Problem[] {
  const { features, options } = document.data;
  const faults: Problem[] = [];
  const reject = (key: string, message: string, hint?: string): void => {
    faults.push(problemAt(document, [key], message, hint));
  };
  // A misspelt "constraints" would turn conditions off, and the file might still pass.
  for (const key of Object.keys(document.data).filter((each) => !KEYS.includes(each))) {
    const meant = nearest(key, KEYS, 2);
    if (meant) reject(key, `The key ${quote(key)} is unknown.`, `Did you mean ${quote(meant)}?`);
  }
  if (!isList(features))
    reject("features", 'It needs a list of "features".', "Write [] for the defaults alone.");
  if (!isRecord(options) || Object.keys(options).length === 0) {
    reject("options", 'It needs "options", with the value that each key must have.');
  }
  return faults;
}

function compare(provider: BaseProvider, { data }: Document): Difference[] {
  const { features, options, constraints, overrides, experiments } = data;
  const request = { constraints, overrides, experiments } as RequestOptions;
  const selection = provider.select(features as string[], request);
  return Object.entries(options as JsonObject).flatMap(([key, expected]) =>
    differences(expected, selection.getOptions(key) as Json, [key]),
  );
}

function runFile(provider: BaseProvider, location: Location, disk: Disk): Outcome {
  const findings = new Findings();
  const { errors } = findings;
  const document = disk.document(location, "expectation", findings);
  if (errors.length === 0) errors.push(...faultsOf(document));
  const found = errors.length === 0 ? findings.attempt(() => compare(provider, document)) : undefined;
  return { file: location.shown, passed: found?.length === 0, differences: found ?? [], problems: errors };
}

/** Runs the expectation files in a directory, at any depth, or one such file. */
export function runExpectations(provider: BaseProvider, root: Location): Outcome[] {
  const disk = new Disk();
  const stats = disk.anchor(root);
  const hint = "Give a directory of JSON, YAML or TOML files that each have features and options.";
  if (!stats) throw fileError(root.shown, "The directory doesn't exist.", hint);
  if (!stats.isDirectory()) return [runFile(provider, root, disk)];
  const files = runAtOnce(findFiles(root, disk)).filter((path) => isParsable(extname(path)));
  if (files.length === 0) throw fileError(root.shown, "There are no expectation files here.", hint);
  return files.map((path) => runFile(provider, inside(root, path), disk));
}
