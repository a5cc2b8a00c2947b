import type { Catalog } from "../../catalog/catalog.js";
import type { Experiment } from "../../catalog/experiment.js";
import type { Feature } from "../../catalog/feature.js";
import type { Kill, Rollout, RolloutRule } from "../../catalog/rollout.js";
import { type Json, type JsonObject, valueAt } from "../../model/json.js";
import { type Criteria, includesEnvironment } from "../../targeting/criteria.js";
import { implies } from "./implies.js";

// What can be told of rules, kills and experiments without a request, in any environment and at any instant.

/** `undefined` stands for a provider that has no environment. */
export type Environment = string | undefined;

/** The catalog's own environment, or if it has none, every one that a provider could have. */
export function environmentsOf({ environment, environments }: Catalog): Environment[] {
  return environment === undefined ? [...environments, undefined] : [environment];
}

/** The conditions of a rule or a kill, as its file has them. */
export function conditionsOf({ document, rules }: Rollout, part: RolloutRule | Kill): JsonObject | undefined {
  const path = "path" in part ? part.path : ["rules", rules.indexOf(part)];
  return (valueAt<Json>(document.data, [...path, "conditions"]) as JsonObject | null) ?? undefined;
}

/** The instants at which a rollout's own file changes something, in order. */
export function instantsOf({ rules, kills }: Rollout): number[] {
  const instants = [
    ...[...rules, ...kills].flatMap(({ from, until }) => [from, until]),
    ...rules.flatMap(({ ramp }) => ramp.map(({ from }) => from)),
  ];
  return [...new Set(instants.filter(Number.isFinite))].sort((a, b) => a - b);
}

/** The instants at which the reach of a rollout's rules may change: its own, and those of the kills that it depends on. */
export function turnsOf({ deciders }: Catalog, rollout: Rollout): number[] {
  const required = rollout.rules.flatMap(({ requires }) => requires);
  const kills = required.flatMap((feature) => deciders.rolloutOf(feature)?.kills ?? []);
  return instantsOf({
    ...rollout,
    kills: [...rollout.kills, ...kills.filter(({ condition }) => !condition)],
  });
}

export function isOpen({ from, until }: Criteria, time: number): boolean {
  return time >= from && time < until;
}

/** Whether a rule or an experiment applies in this environment and at this instant. */
export function isInForce(criteria: Criteria, environment: Environment, time: number): boolean {
  return isOpen(criteria, time) && includesEnvironment(criteria.environments, environment);
}

/** Whether the rule at index `earlier` surely matches every request that the one at `later` does, while both are in force. */
export function shadows(
  { segments }: Catalog,
  { rules, document }: Rollout,
  earlier: number,
  later: number,
): boolean {
  const conditionsAt = (index: number): Json | undefined =>
    valueAt<Json>(document.data, ["rules", index, "conditions"]);
  const [first, second] = [rules[earlier], rules[later]] as [RolloutRule, RolloutRule];
  return (
    first.requires.every((feature) => second.requires.includes(feature)) &&
    implies(conditionsAt(later), conditionsAt(earlier), segments)
  );
}

/** Kills fail safe, so a provider with no environment obeys them all. */
export function killReaches(kill: Kill, environment: Environment): boolean {
  return environment === undefined || includesEnvironment(kill.environments, environment);
}

export function isKilledForAll(
  { deciders }: Catalog,
  feature: Feature,
  environment: Environment,
  time: number,
): boolean {
  const kills = deciders.rolloutOf(feature)?.kills ?? [];
  return kills.some((kill) => !kill.condition && isOpen(kill, time) && killReaches(kill, environment));
}

/** Comparing the conditions of every pair would take seconds for a rollout that has a rule for each customer. */
const MOST_COMPARED = 50;

/** Tells whether a rule may decide a request: it applies, and no kill or earlier rule is seen to take all that it would. */
export function reachOf(
  catalog: Catalog,
  rollout: Rollout,
  rule: RolloutRule,
): (environment: Environment, time: number) => boolean {
  const conditions = conditionsOf(rollout, rule);
  const kills = rollout.kills.filter((kill) =>
    implies(conditions, conditionsOf(rollout, kill), catalog.segments),
  );
  const index = rollout.rules.indexOf(rule);
  const wider = rollout.rules
    .slice(0, index)
    .filter((each, at) => (at < MOST_COMPARED || !each.condition) && shadows(catalog, rollout, at, index));
  return (environment, time) => {
    const applies = (each: RolloutRule): boolean => isInForce(each, environment, time);
    return (
      applies(rule) &&
      !wider.some(applies) &&
      !kills.some((kill) => isOpen(kill, time) && killReaches(kill, environment)) &&
      !rule.requires.some((feature) => isKilledForAll(catalog, feature, environment, time))
    );
  };
}

/** Whether an experiment can assign anybody. */
export function isRunning(
  catalog: Catalog,
  experiment: Experiment,
  environment: Environment,
  time: number,
): boolean {
  return (
    isInForce(experiment, environment, time) &&
    experiment.variants.some(({ range: [from, to] }) => from < to) &&
    !catalog.deciders.killableIn(experiment).some((each) => isKilledForAll(catalog, each, environment, time))
  );
}
