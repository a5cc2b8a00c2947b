import type { Catalog } from "../../catalog/catalog.js";
import type { Experiment } from "../../catalog/experiment.js";
import type { Feature } from "../../catalog/feature.js";
import { type Rollout, type RolloutRule, shareInForce } from "../../catalog/rollout.js";
import { type Document, problemAt } from "../../model/content.js";
import type { Problem } from "../../model/error.js";
import type { Path } from "../../model/path.js";
import { quote } from "../../model/text.js";
import { BUCKETS } from "../../targeting/bucketing.js";
import { formatInstant } from "../../targeting/instants.js";
import { formatShare } from "../../targeting/shares.js";
import { type Environment, instantsOf, isInForce, isKilledForAll, shadows } from "./reach.js";

/** A problem whose line hasn't been looked up, since that parses its file again. */
type Obstacle = readonly [document: Document, path: Path, message: string, hint: string];

/** What is taken for granted in asking whether a rule can turn a feature on. */
export interface Assumptions {
  /** Whether a feature that a rule requires can be on. By default any can, as code may request it. */
  readonly canBeOn?: (required: Feature) => boolean;
  /** Judge the rules as if every kill had been lifted. */
  readonly ignoresKills?: boolean;
}

/** `start`, and each later instant at which a rollout may decide otherwise. */
function instantsFrom(start: number, rollout: Rollout): number[] {
  return [start, ...instantsOf(rollout).filter((time) => time > start)];
}

/** Where features stand from one instant on, in every environment, whichever one the catalog was loaded for. */
export class Standing {
  readonly #obstacles = new Map<Feature, readonly Obstacle[]>();

  constructor(
    readonly catalog: Catalog,
    readonly now: number,
  ) {}

  /** Whether its own rules give a feature to everybody, for good, in each environment that has a defaults file. */
  isFinished(feature: Feature): boolean {
    return this.#obstaclesFor(feature).length === 0;
  }

  /** The places that keep a feature from being finished. There are none if it is. */
  whyNotFinished(feature: Feature): Problem[] {
    return this.#obstaclesFor(feature).map((obstacle) => problemAt(...obstacle));
  }

  /** Whether some rule gives a feature to somebody, now or later. */
  canBeRolledOut(feature: Feature, assumptions: Assumptions = {}): boolean {
    const rollout = this.catalog.deciders.rolloutOf(feature);
    return rollout !== undefined && this.#givingRules(rollout, assumptions).length > 0;
  }

  /** The rules that give a feature to somebody, now or later. There are none if no rule can turn it on. */
  whyCanBeRolledOut(feature: Feature, assumptions: Assumptions = {}): Problem[] {
    const rollout = this.catalog.deciders.rolloutOf(feature);
    if (!rollout) return [];
    return this.#givingRules(rollout, assumptions).map((rule) => {
      const index = rollout.rules.indexOf(rule);
      const message = `Rule ${index + 1} can turn ${quote(feature.name)} on.`;
      return problemAt(
        rollout.document,
        ["rules", index],
        message,
        "Remove the rule, or set its percent to 0.",
      );
    });
  }

  /** Whether an experiment assigns anybody, now or later. */
  canAssign({ until, variants }: Experiment): boolean {
    return this.now < until && variants.some(({ range }) => range[0] < range[1]);
  }

  #givingRules(rollout: Rollout, { canBeOn = () => true, ignoresKills }: Assumptions): RolloutRule[] {
    const { catalog } = this;
    const giving = new Set<RolloutRule>();
    const instants = instantsFrom(this.now, rollout);
    for (const environment of [undefined, ...catalog.environments]) {
      for (const time of instants) {
        if (!ignoresKills && isKilledForAll(catalog, rollout.feature, environment, time)) continue;
        const exclusions: number[] = [];
        for (const [index, rule] of rollout.rules.entries()) {
          if (!isInForce(rule, environment, time) || !rule.requires.every(canBeOn)) continue;
          if (shareInForce(rule, time) === 0) exclusions.push(index);
          else if (!exclusions.some((earlier) => shadows(catalog, rollout, earlier, index))) giving.add(rule);
          if (!rule.condition && rule.requires.length === 0) break;
        }
      }
    }
    return rollout.rules.filter((rule) => giving.has(rule));
  }

  #obstaclesFor(feature: Feature): readonly Obstacle[] {
    let obstacles = this.#obstacles.get(feature);
    if (!obstacles) {
      // Several environments and instants may meet the same obstacle.
      obstacles = [...new Map(Array.from(this.#findObstacles(feature), (each) => [each[2], each])).values()];
      this.#obstacles.set(feature, obstacles);
    }
    return obstacles;
  }

  *#findObstacles(feature: Feature): Iterable<Obstacle> {
    const { deciders, environments } = this.catalog;
    const name = quote(feature.name);
    if (feature.condition) {
      const message = `${name} has conditions of its own, so some requests don't get it.`;
      yield [feature.document, ["conditions"], message, "Remove the conditions."];
    }
    for (const experiment of deciders.experimentsOf(feature).filter((each) => this.canAssign(each))) {
      const message = `The experiment ${quote(experiment.name)} decides who gets ${name}.`;
      yield [experiment.document, ["variants"], message, "End the experiment."];
    }
    const rollout = deciders.rolloutOf(feature);
    if (!rollout) {
      const hint = `To give it to everybody, write "rules: [{ percent: 100 }]" in _rollouts/${feature.name}.yaml.`;
      yield [feature.document, [], `${name} has no rollout, so no rule turns it on.`, hint];
      return;
    }
    for (const [index, { path, until }] of rollout.kills.entries()) {
      const kill = rollout.kills.length > 1 ? `Kill ${index + 1}` : "A kill";
      if (this.now < until)
        yield [rollout.document, path, `${kill} can turn ${name} off.`, "Remove the kill."];
    }
    for (const environment of environments.length > 0 ? environments : [undefined])
      yield* this.#firstGap(rollout, environment);
  }

  /** What leaves somebody out in one environment, at the first instant that anything does. */
  #firstGap(rollout: Rollout, environment: Environment): Obstacle[] {
    const { document, rules, feature } = rollout;
    const name = quote(feature.name);
    for (const time of instantsFrom(this.now, rollout)) {
      const when = time > this.now ? ` from ${formatInstant(time)}` : "";
      const inForce = rules.filter((rule) => isInForce(rule, environment, time));
      const last = inForce.findIndex(
        ({ condition, requires }) => !condition && requires.every((each) => this.isFinished(each)),
      );
      const gaps = inForce.slice(0, last < 0 ? undefined : last + 1).flatMap((rule): Obstacle[] => {
        const [index, share] = [rules.indexOf(rule), shareInForce(rule, time)];
        const message =
          share === 0
            ? `Rule ${index + 1} is at 0%${when}, so the requests that it matches don't get ${name}.`
            : `Rule ${index + 1} gives ${name} to only ${formatShare(share)}${when}.`;
        const hint = "Raise the percent to 100, or remove the rule.";
        return share < BUCKETS ? [[document, ["rules", index, "percent"], message, hint]] : [];
      });
      if (last < 0) {
        const isLocal = rules.some((rule) => rule.environments);
        const where = isLocal ? ` in ${environment}` : "";
        const message = `No rule gives ${name} to everybody${where}${when}.`;
        const hint = 'End the rules with one that has no "conditions", "requires", "environments" or dates.';
        gaps.push([document, ["rules"], message, hint]);
      }
      if (gaps.length > 0) return gaps;
    }
    return [];
  }
}
