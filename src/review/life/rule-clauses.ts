import type { Catalog } from "../../catalog/catalog.js";
import { type Rollout, type RolloutRule, shareInForce } from "../../catalog/rollout.js";
import { BUCKETS } from "../../targeting/bucketing.js";
import { formatInstant } from "../../targeting/instants.js";
import { formatShare } from "../../targeting/shares.js";
import { demandWords, periodWords, placeWords, shareWords, spaced } from "./audience-words.js";
import { type Environment, killReaches, reachOf, turnsOf } from "./reach.js";

/** What one kill or rule adds to a feature's state. */
export interface Clause {
  readonly words: string;
  readonly environments: readonly Environment[];
  /** When it gives the feature to anybody. A kill or an exclusion never does. */
  readonly gives: "now" | "later" | "never";
}

/** The instant and the environments that a state is told for. */
export interface Scope {
  readonly now: number;
  readonly environments: readonly Environment[];
}

/** The kills that haven't ended. */
export function killClauses(rollout: Rollout, { now, environments: all }: Scope): Clause[] {
  return rollout.kills.flatMap((kill) => {
    const environments = all.filter((each) => killReaches(kill, each));
    if (kill.until <= now || environments.length === 0) return [];
    const isFailSafe = environments.every((each) => each === undefined);
    const place = kill.environments && placeWords(isFailSafe ? kill.environments : environments);
    const period = periodWords(kill.from > now ? kill.from : -Infinity, kill.until);
    const words = spaced("killed", place, period, demandWords(rollout, kill));
    return [{ words, environments, gives: "never" }];
  });
}

/** A rule from one instant to the next at which its rollout changes. */
interface Stage {
  readonly from: number;
  readonly share: number;
  readonly environments: readonly Environment[];
}

/** The stages, from now on, in which a rule can decide a request. */
function stagesOf(
  catalog: Catalog,
  rollout: Rollout,
  rule: RolloutRule,
  scope: Scope,
  instants: readonly number[],
): Stage[] {
  const reaches = reachOf(catalog, rollout, rule);
  return (
    instants
      .map((from) => ({
        from,
        share: shareInForce(rule, from),
        environments: scope.environments.filter((each) => reaches(each, from)),
      }))
      .filter(({ environments }) => environments.length > 0)
      // Only earlier rules can keep a rule from some environments but not from "none", and "else" says that better.
      .map((stage) =>
        stage.environments.includes(undefined) ? { ...stage, environments: scope.environments } : stage,
      )
  );
}

export function overlap(a: Pick<Clause, "environments">, b: Pick<Clause, "environments">): boolean {
  return a.environments.some((each) => b.environments.includes(each));
}

/** The rules that give the feature to anybody from now on, and those that keep it from somebody, in order. */
export function ruleClauses(catalog: Catalog, rollout: Rollout, scope: Scope): Clause[] {
  const instants = [scope.now, ...turnsOf(catalog, rollout).filter((time) => time > scope.now)];
  const clauses: Clause[] = [];
  for (const rule of rollout.rules.toReversed()) {
    const stages = stagesOf(catalog, rollout, rule, scope, instants);
    const giving = stages.find(({ share }) => share > 0);
    // A rule at 0% is worth a word only if a later rule would otherwise seem to reach its requests.
    const excludes = stages.some((stage) => clauses.some((clause) => overlap(clause, stage)));
    const first = excludes ? stages[0] : giving;
    if (!first) continue;

    const { from, share, environments } = first;
    const isNarrowed = rule.environments || environments.length < scope.environments.length;
    const place = isNarrowed && placeWords(environments);
    const isAhead = from > scope.now;
    const starts = isAhead && share > 0;
    const next = stages.find((stage) => stage.from > from && stage.share !== share);
    const words = spaced(
      starts ? `starts on ${formatInstant(from)}` : shareWords(share),
      starts && share < BUCKETS && `at ${formatShare(share)}`,
      place,
      starts && Number.isFinite(rule.until) && "and lasts",
      periodWords(isAhead && !starts ? from : -Infinity, rule.until),
      demandWords(rollout, rule),
      next && `(${formatShare(next.share)} from ${formatInstant(next.from)})`,
    );
    const gives = !giving ? "never" : giving.from > scope.now ? "later" : "now";
    clauses.unshift({ words, environments, gives });
  }
  return clauses;
}
