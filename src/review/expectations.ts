import { extname } from "node:path";
import { Disk, fileError } from "../load/disk.js";
import { findFiles } from "../load/find.js";
import { inside, type Location } from "../load/location.js";
import { isParsable } from "../load/parse.js";
import { type Document, rejectIn } from "../model/content.js";
import { Findings, type Problem } from "../model/error.js";
import { isList, isRecord, type Json, type JsonObject, kindOf } from "../model/json.js";
import { runAtOnce } from "../model/steps.js";
import { nearest, quote } from "../model/text.js";
import type { BaseProvider } from "../provider/provider.js";
import type { RequestOptions } from "../select/request-options.js";
import { instantAt, parseInstant } from "../targeting/instants.js";
import { type Difference, differences } from "./differences.js";
import { checkConstraints } from "./misspelt-constraints.js";

export interface Outcome {
  readonly file: string;
  readonly passed: boolean;
  /** `before` is what the file expects, and `after` is what was found. */
  readonly differences: readonly Difference[];
  readonly problems: readonly Problem[];
}

/** Gives the provider for a file's `environment`, which is `undefined` if the file names none. */
export type ProviderIn = (environment: string | undefined) => BaseProvider;

/** What the files are run against. */
export interface Subject {
  readonly providerIn: ProviderIn;
  /** The pointers that `_constraints` declares. */
  readonly pointers: readonly string[];
}

const KEYS: readonly string[] = [
  "features",
  "constraints",
  "overrides",
  "experiments",
  "assignments",
  "rollouts",
  "now",
  "environment",
  "options",
  "enabled",
];

function isFilled(value: Json | undefined): value is JsonObject {
  return isRecord(value) && Object.keys(value).length > 0;
}

function checkFile(document: Document, pointers: readonly string[], findings: Findings): void {
  const { features, options, enabled, environment, now, constraints } = document.data;
  const reject = rejectIn(document, findings);
  // A misspelt "constraints" would turn conditions off, and the file might still pass.
  for (const key of Object.keys(document.data).filter((each) => !KEYS.includes(each))) {
    // A short key gets one edit, or a harmless "note" would be taken for a misspelt "now".
    const meant = nearest(key, KEYS, key.length > 4 ? 2 : 1);
    if (meant) reject([key], `The key ${quote(key)} is unknown.`, `Did you mean ${quote(meant)}?`);
  }
  if (isRecord(constraints)) checkConstraints(constraints, pointers, reject);
  const needs = (value: Json | undefined): boolean => value !== undefined || enabled === undefined;
  if (needs(features) && !isList(features))
    reject(["features"], 'It needs a list of "features".', "Write [] for the defaults alone.");
  if (needs(options) && !isFilled(options)) {
    const hint = 'To test only which features are on, write "enabled" in its place.';
    reject(["options"], 'It needs "options", with the value that each key must have.', hint);
  }
  if (enabled !== undefined && !isFilled(enabled))
    reject(
      ["enabled"],
      '"enabled" must map names of features to true or false.',
      "For example: { beta: true }",
    );
  for (const [name, value] of Object.entries(isRecord(enabled) ? enabled : {})) {
    if (typeof value !== "boolean")
      reject(["enabled", name], `${quote(name)} must be true or false, not ${kindOf(value)}.`);
  }
  if (environment !== undefined && (typeof environment !== "string" || environment === ""))
    reject(["environment"], '"environment" must be a name.', "For example: production");
  if (typeof now === "string") instantAt(now, ["now"], reject);
  else if (now !== undefined && typeof now !== "number")
    reject(["now"], `"now" must be a date, not ${kindOf(now)}.`, "For example: 2027-01-10");
}

function compare(providerIn: ProviderIn, { data }: Document): Difference[] {
  const { features = [], options = {}, enabled = {}, environment } = data;
  const { constraints, overrides, experiments, assignments, rollouts } = data;
  const now = typeof data.now === "string" ? parseInstant(data.now) : data.now;
  const request = { constraints, overrides, experiments, assignments, rollouts, now } as RequestOptions;
  const selection = providerIn(environment as string | undefined).select(features as string[], request);
  return [
    ...Object.entries(enabled as JsonObject).flatMap(([name, expected]) =>
      differences(expected, selection.isEnabled(name), ["enabled", name]),
    ),
    ...Object.entries(options as JsonObject).flatMap(([key, expected]) =>
      differences(expected, selection.getOptions(key) as Json, [key]),
    ),
  ];
}

function runFile({ providerIn, pointers }: Subject, location: Location, disk: Disk): Outcome {
  const findings = new Findings();
  const { errors } = findings;
  const document = disk.document(location, "expectation", findings);
  if (errors.length === 0) checkFile(document, pointers, findings);
  const found = errors.length === 0 ? findings.attempt(() => compare(providerIn, document)) : undefined;
  return { file: location.shown, passed: found?.length === 0, differences: found ?? [], problems: errors };
}

/** Runs the expectation files in a directory, at any depth, or one such file. */
export function runExpectations(subject: Subject, root: Location): Outcome[] {
  const disk = new Disk();
  const stats = disk.anchor(root);
  const hint = "Give a directory of JSON, YAML or TOML files that each have features and options.";
  if (!stats) throw fileError(root.shown, "The directory doesn't exist.", hint);
  if (!stats.isDirectory()) return [runFile(subject, root, disk)];
  const files = runAtOnce(findFiles(root, disk)).filter((path) => isParsable(extname(path)));
  if (files.length === 0) throw fileError(root.shown, "There are no expectation files here.", hint);
  return files.map((path) => runFile(subject, inside(root, path), disk));
}
