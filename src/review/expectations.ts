import { extname } from "node:path";
import { Disk, fileError } from "../load/disk.js";
import { findFiles } from "../load/find.js";
import { inside, type Location } from "../load/location.js";
import { isParsable } from "../load/parse.js";
import { runAtOnce } from "../load/steps.js";
import { type Document, problemAt } from "../model/content.js";
import { Findings, type Problem } from "../model/error.js";
import { isList, isRecord, type Json } from "../model/json.js";
import { nearest, quote } from "../model/text.js";
import type { BaseProvider } from "../provider/base-provider.js";
import type { RequestOptions } from "../provider/types.js";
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
  // A misspelt "constraints" would turn conditions off, and the file might still pass.
  const faults = Object.keys(document.data).flatMap((key) => {
    const meant = KEYS.includes(key) ? undefined : nearest(key, KEYS, 2);
    return meant
      ? [problemAt(document, [key], `The key ${quote(key)} is unknown.`, `Did you mean ${quote(meant)}?`)]
      : [];
  });
  if (!isList(features))
    faults.push(
      problemAt(document, ["features"], 'It needs a list of "features".', "Write [] for the defaults alone."),
    );
  if (!isRecord(options) || Object.keys(options).length === 0) {
    faults.push(
      problemAt(document, ["options"], 'It needs "options", with the value that each key must have.'),
    );
  }
  return faults;
}

function runFile(provider: BaseProvider, location: Location, disk: Disk): Outcome {
  const findings = new Findings();
  const document = disk.document(location, "expectation", findings);
  if (findings.errors.length === 0) findings.errors.push(...faultsOf(document));
  const { features, options, constraints, overrides, experiments } = document.data;
  const compare = (): Difference[] => {
    const selection = provider.select(
      features as string[],
      { constraints, overrides, experiments } as RequestOptions,
    );
    return Object.entries(options as object).flatMap(([key, value]) =>
      differences(value, selection.getOptions(key) as Json, [key]),
    );
  };
  const found = findings.errors.length === 0 ? (findings.attempt(compare) ?? []) : [];
  return {
    file: location.shown,
    passed: found.length + findings.errors.length === 0,
    differences: found,
    problems: findings.errors,
  };
}

/** Runs the expectation files in a directory, at any depth, or one such file. */
export function runExpectations(provider: BaseProvider, root: Location): Outcome[] {
  const disk = new Disk();
  const stats = disk.anchor(root);
  const files = stats?.isDirectory()
    ? runAtOnce(findFiles(root, disk)).filter((path) => isParsable(extname(path)))
    : [];
  if (stats?.isFile()) return [runFile(provider, root, disk)];
  if (files.length === 0) {
    const hint = "Give a directory of JSON, YAML or TOML files that each have features and options.";
    throw fileError(
      root.shown,
      stats ? "There are no expectation files here." : "The directory doesn't exist.",
      hint,
    );
  }
  return files.map((path) => runFile(provider, inside(root, path), disk));
}
