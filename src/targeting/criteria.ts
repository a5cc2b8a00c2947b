import type { Reject } from "../model/content.js";
import { clip } from "../model/display.js";
import type { JsonObject } from "../model/json.js";
import type { Path } from "../model/path.js";
import { didYouMean, foldName, quote } from "../model/text.js";
import type { Condition, ConditionScope } from "./conditions.js";
import { compileConditions } from "./conditions.js";
import type { Facts } from "./facts.js";
import { formatInstant, instantAt } from "./instants.js";

/** Where, when and for whom a rule, a kill or an experiment applies. */
export interface Criteria {
  /** As written; `undefined` means all of them. */
  readonly environments: readonly string[] | undefined;
  /** Whether the provider's own environment is among them. */
  readonly isInEnvironment: boolean;
  /** Epoch milliseconds, or an infinity where the file gives none. */
  readonly from: number;
  readonly until: number;
  readonly condition: Condition | undefined;
}

/** The keys of a file that criteria are made from, once they have passed the schema. */
export interface WrittenCriteria {
  readonly environments?: readonly string[];
  readonly from?: string;
  readonly until?: string;
  readonly conditions?: JsonObject | null;
}

export interface CriteriaScope {
  readonly conditions: ConditionScope;
  /** The provider's environment, if it has one. */
  readonly environment: string | undefined;
  /** Those that have a defaults file. */
  readonly environments: readonly string[];
}

export function includesEnvironment(
  environments: readonly string[] | undefined,
  name: string | undefined,
): boolean {
  return environments?.some((each) => name !== undefined && foldName(each) === foldName(name)) ?? true;
}

/** Extend the result with `Object.assign`. After a spread, V8 gives each object a shape of its own, and decisions take twice as long. */
export function compileCriteria(
  written: WrittenCriteria,
  path: Path,
  scope: CriteriaScope,
  reject: Reject,
): Criteria {
  const { environments, conditions } = written;
  for (const [index, name] of (environments ?? []).entries()) {
    if (includesEnvironment(scope.environments, name)) continue;
    const hint =
      didYouMean(name, scope.environments) ?? `Declare it with an empty _defaults.${clip(name)}.yaml.`;
    reject([...path, "environments", index], `The environment ${quote(name)} has no defaults file.`, hint);
  }
  const from = written.from === undefined ? -Infinity : instantAt(written.from, [...path, "from"], reject);
  const until = written.until === undefined ? Infinity : instantAt(written.until, [...path, "until"], reject);
  if (until <= from) {
    const hint = '"until" is the first instant at which it no longer matches, so make it later than "from".';
    reject([...path, "until"], "This ends no later than it starts, so it never matches.", hint);
  }
  return {
    environments,
    isInEnvironment: includesEnvironment(environments, scope.environment),
    from,
    until,
    condition: conditions
      ? compileConditions(conditions, [...path, "conditions"], scope.conditions, reject)
      : undefined,
  };
}

export function meets(
  { isInEnvironment, from, until, condition }: Criteria,
  facts: Facts,
  now: number,
): boolean {
  return isInEnvironment && now >= from && now < until && (condition === undefined || condition.holds(facts));
}

/** Why `meets` answers as it does, as part of a sentence. It is empty if there is nothing to meet. */
export function explainCriteria(
  criteria: Criteria,
  facts: Facts,
  now: number,
  environment: string | undefined,
): string {
  const { environments, from, until, condition } = criteria;
  const place = `it is for ${environments?.join(", ")}, and the provider ${environment === undefined ? "has no environment" : `is in ${environment}`}`;
  if (!criteria.isInEnvironment) return place;
  if (now < from) return `it starts on ${formatInstant(from)}`;
  if (now >= until) return `it ended on ${formatInstant(until)}`;
  if (condition?.holds(facts) === false) return condition.explain(facts);
  return [
    environments && place,
    Number.isFinite(from) && `it started on ${formatInstant(from)}`,
    Number.isFinite(until) && `it lasts until ${formatInstant(until)}`,
    condition?.explain(facts),
  ]
    .filter(Boolean)
    .join("; ");
}
