import type { Catalog } from "../catalog/catalog.js";
import type { Feature } from "../catalog/feature.js";
import { namesOf } from "../catalog/feature.js";
import { type Findings, firstSightings, OptifoldError, type Problem } from "../model/error.js";
import { isRecord, type Json, valueAt } from "../model/json.js";
import type { Steps } from "../model/steps.js";
import { nearest, quote } from "../model/text.js";
import { Choice } from "../select/choice.js";
import { requestFrom } from "../select/request.js";
import { keysOf, type Reader } from "./reader.js";
import type { Validated } from "./validated.js";

export type ValidateOnStart = "features" | "defaults" | false;

/** Runs the configured schemas before the first request does, on the cases that are new. It leaves the cache as it was. */
export function* validateAtStart(
  reader: Reader,
  depth: ValidateOnStart,
  findings: Findings,
  validated: Validated,
): Steps<void> {
  const { catalog, schemas } = reader;
  for (const key of schemas.keys()) {
    if (catalog.keys.has(key)) continue;
    // A misspelt key would leave the real one unchecked.
    const meant = nearest(
      key,
      catalog.keys.names().filter((each) => !schemas.has(each)),
      key.length > 4 ? 2 : 0,
    );
    const problem = { message: `There is a schema for ${quote(key)}, but no file defines that key.` };
    if (meant) findings.errors.push({ ...problem, hint: `Did you mean ${quote(meant)}?` });
    else findings.warnings.push(problem);
  }
  findings.throwIfAny("INVALID_SETTINGS");
  if (!depth) return;

  const isNew = firstSightings();
  for (const key of keysOf(catalog.defaults)) {
    if (!schemas.has(key)) continue;
    const affecting = depth === "features" ? (catalog.keys.plan(key)?.features ?? []) : [];
    const problemsWith = (features: readonly Feature[]): readonly Problem[] =>
      validated.isNew(key, features) ? problemsOf(() => reader.readApplied(key, features)) : [];
    const inDefaults = new Set<string>();
    for (const feature of [undefined, ...affecting]) {
      yield;
      const problems = problemsWith(catalog.keys.plan(key)?.narrow(feature ? [feature] : []) ?? []);
      for (const problem of problems.filter(isNew)) {
        if (!feature) inDefaults.add(problem.message);
        // A feature that adds to a faulty object of the defaults isn't at fault itself.
        else if (
          inDefaults.has(problem.message) &&
          isRecord(valueAt<Json>(feature.layer.written, problem.path ?? []))
        )
          continue;
        findings.errors.push(blame(problem, feature));
      }
    }
    for (const [situation, features] of decidedCases(catalog, key, depth)) {
      yield;
      for (const problem of problemsWith(features).filter(isNew))
        findings.errors.push({ ...problem, message: `${situation}: ${problem.message}` });
    }
  }
  findings.throwIfAny("INVALID_OPTIONS");
  validated.finish();
}

/** The combinations that rollouts bring about by themselves, each in words and as the features that apply. */
function* decidedCases(
  catalog: Catalog,
  key: string,
  depth: ValidateOnStart,
): Generator<[string, readonly Feature[]]> {
  const plan = catalog.keys.plan(key);
  if (!plan || plan.isPlain) return;
  const forAll = new Choice(catalog, requestFrom(catalog, [], {}, false)).appliedTo(plan);
  if (forAll.length > 1)
    yield [`With ${namesOf(forAll).map(quote).join(", ")}, which are rolled out`, forAll];
  else if (forAll[0]) yield [`With ${quote(forAll[0].name)}, which is rolled out`, forAll];
  if (depth !== "features") return;
  for (const killed of plan.features.filter((feature) => catalog.deciders.hasKills(feature))) {
    const kills = { isKilled: (feature: Feature): boolean => feature === killed };
    for (const importer of catalog.keys.planForFeature(killed).features.filter((each) => each !== killed))
      yield [
        `With ${quote(importer.name)}, once ${quote(killed.name)} is killed`,
        plan.narrow([importer], kills),
      ];
  }
}

/** Names the feature that brought a problem out, if the problem lies in another file. */
export function blame(problem: Problem, feature: Feature | undefined): Problem {
  const isElsewhere = feature && problem.file !== feature.document.file;
  return isElsewhere ? { ...problem, message: `With ${quote(feature.name)}: ${problem.message}` } : problem;
}

function problemsOf(read: () => unknown): readonly Problem[] {
  try {
    read();
    return [];
  } catch (error) {
    // An async schema is a fault of the settings, whatever the options are.
    if (!(error instanceof OptifoldError) || error.code === "INVALID_SETTINGS") throw error;
    return error.problems;
  }
}
