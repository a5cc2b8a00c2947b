import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import type { Rollout } from "../../catalog/rollout.js";
import { count } from "../../model/display.js";
import { formatInstant } from "../../targeting/instants.js";
import { listWords, periodWords, placeWords, spaced } from "./audience-words.js";
import { conditionWords } from "./condition-words.js";
import { type Environment, environmentsOf, isKilledForAll, isRunning } from "./reach.js";
import { type Clause, killClauses, overlap, ruleClauses, type Scope } from "./rule-clauses.js";

/** Who gets a feature without naming it. Code can still request a feature that is "off". */
export interface FeatureState {
  /** `killed` and `on` hold for every request, and `some` is anything between `on` and `off`. */
  readonly status: "killed" | "on" | "some" | "scheduled" | "off";
  /** In the order that they are tried. They may quote the files. */
  readonly clauses: readonly string[];
  /** The clauses as one line. */
  readonly words: string;
}

function stateFrom(status: FeatureState["status"], clauses: readonly string[]): FeatureState {
  return { status, clauses, words: clauses.join("; ") };
}

/** No clause qualifies an earlier one, so the last ones can be left out. */
const MOST_CLAUSES = 8;

/** The first clause that matches decides, so each says "else" if an earlier one could come before it. */
function chained(clauses: readonly Clause[]): string[] {
  const rest = clauses.length - MOST_CLAUSES;
  if (rest > 0) return [...chained(clauses.slice(0, MOST_CLAUSES)), `and ${count(rest, "more clause")}`];
  return clauses.map((clause, index) =>
    spaced(clauses.slice(0, index).some((earlier) => overlap(earlier, clause)) && "else", clause.words),
  );
}

/** An experiment overrules the rules even for its control group, so it counts whether or not it gives the feature. */
function experimentClauses(catalog: Catalog, feature: Feature, scope: Scope): Clause[] {
  return catalog.deciders.experimentsOf(feature).flatMap((experiment) => {
    const from = Math.max(scope.now, experiment.from);
    const environments = scope.environments.filter((each) => isRunning(catalog, experiment, each, from));
    if (environments.length === 0) return [];
    const words = spaced(
      `by experiment ${experiment.name}`,
      (experiment.environments || environments.length < scope.environments.length) &&
        placeWords(environments),
      periodWords(from > scope.now ? from : -Infinity, experiment.until),
    );
    return [{ words, environments, gives: from > scope.now ? "later" : "now" }];
  });
}

function offWords(rollout: Rollout | undefined, now: number): string {
  const ends = rollout?.rules.map(({ until }) => until) ?? [];
  const last = Math.max(...ends);
  return ends.length > 0 && last <= now ? `off (ended on ${formatInstant(last)})` : "off";
}

/**
 * Gives the state of any feature at an instant. By default that is in the catalog's environment, or if it has
 * none, in all of them. The words never promise the feature to a request that wouldn't get it.
 */
export function statesAt(
  catalog: Catalog,
  now: number,
  environments: readonly Environment[] = environmentsOf(catalog),
): (feature: Feature) => FeatureState {
  const scope: Scope = { now, environments };
  const known = new Map<Feature, FeatureState>();
  const ofDefaults = new Set(expand(catalog.defaultsFiles.flatMap(({ imports }) => imports)));

  const describe = (feature: Feature): FeatureState => {
    const rollout = catalog.deciders.rolloutOf(feature);
    const kills = rollout ? killClauses(rollout, scope) : [];
    if (kills.some(({ words }) => words === "killed")) return stateFrom("killed", ["killed"]);
    const sources = [
      ...experimentClauses(catalog, feature, scope),
      ...(rollout ? ruleClauses(catalog, rollout, scope) : []),
    ];
    const parts = chained([...kills, ...sources]);
    if (environments.every((each) => isKilledForAll(catalog, feature, each, now)))
      return stateFrom("killed", parts);

    const { conditions } = feature.parts;
    if (conditions && sources.length > 0) parts.push(`only if ${conditionWords(conditions)}`);
    if (parts.length === 1 && parts[0] === "on") return stateFrom("on", parts);

    const importers = feature.dependents.filter((each) => ["on", "some"].includes(stateOf(each).status));
    const bringers = [
      ...(ofDefaults.has(feature) ? ["the defaults"] : []),
      ...importers.map(({ name }) => name),
    ];
    if (bringers.length > 0)
      parts.push(
        spaced(
          sources.length > 0 ? "also" : kills.length > 0 && "else",
          `imported by ${listWords(bringers)}`,
        ),
      );
    else if (sources.length === 0) parts.push(spaced(kills.length > 0 && "else", offWords(rollout, now)));

    const isGiven = bringers.length > 0 || sources.some(({ gives }) => gives === "now");
    return stateFrom(isGiven ? "some" : sources.length > 0 ? "scheduled" : "off", parts);
  };
  const stateOf = (feature: Feature): FeatureState => {
    if (!known.has(feature)) known.set(feature, describe(feature));
    return known.get(feature) as FeatureState;
  };
  return stateOf;
}
