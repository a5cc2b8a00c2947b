// This mirrors select/choice.ts, so a change to how a request is decided must be made in both.
// test/review/moves/property.test.js holds them together, by checking the shares against real providers.

import type { Catalog } from "../../catalog/catalog.js";
import type { Experiment } from "../../catalog/experiment.js";
import type { Feature } from "../../catalog/feature.js";
import type { Rollout, RolloutRule } from "../../catalog/rollout.js";
import { foldName } from "../../model/text.js";
import type { Range } from "../../targeting/bucketing.js";
import { includesEnvironment } from "../../targeting/criteria.js";
import { conditionsOf, type Environment } from "../life/reach.js";
import { bucketsOfGroup, bucketsOfVariants, shuffleOfGroup } from "./bucket-ranges.js";
import { type ConditionFormulas, shuffleOf } from "./condition-formulas.js";
import { type Formula, type Logic, NO, YES } from "./formula.js";
import type { Shuffle } from "./traits.js";

export interface Moment {
  readonly environment: Environment;
  readonly now: number;
}

interface Window {
  readonly environments?: readonly string[] | undefined;
  readonly from: number;
  readonly until: number;
}

/**
 * What `select/choice.ts` decides for one request, as formulas that hold for every request. Without a moment,
 * environments and dates stay in the formulas as gates.
 */
export class Decisions {
  readonly #logic: Logic;
  readonly #known = new Map<string, Formula>();
  readonly #variants = new Map<Experiment, ReadonlyMap<string, Formula>>();

  constructor(
    readonly catalog: Catalog,
    readonly conditions: ConditionFormulas,
    readonly moment?: Moment,
  ) {
    this.#logic = conditions.logic;
  }

  killed(feature: Feature): Formula {
    const rollout = this.catalog.deciders.rolloutOf(feature);
    if (!rollout) return NO;
    const logic = this.#logic;
    return logic.or(
      rollout.kills.map((kill) =>
        logic.and([this.#gate(kill, true), this.conditions.of(conditionsOf(rollout, kill))]),
      ),
    );
  }

  /** `isEnabled`, for a request that names neither the feature nor one that imports it. */
  enabled(feature: Feature): Formula {
    const key = `enabled ${feature.id}`;
    if (!this.#known.has(key)) {
      const logic = this.#logic;
      const ways = [this.#selected(feature, NO)];
      for (const importer of feature.dependents)
        ways.push(logic.named({ feature: importer.name, is: "enabled" }, this.enabled(importer)));
      this.#known.set(key, logic.and([logic.not(this.killed(feature)), logic.or(ways)]));
    }
    return this.#known.get(key) as Formula;
  }

  /** Whether a feature meets a `requires`. Code may well name such a feature, so that is left open. */
  required(feature: Feature): Formula {
    const key = `required ${feature.id}`;
    if (!this.#known.has(key)) {
      const logic = this.#logic;
      const requested = logic.leaf({ feature: feature.name, is: "requested" });
      this.#known.set(key, logic.and([logic.not(this.killed(feature)), this.#selected(feature, requested)]));
    }
    return this.#known.get(key) as Formula;
  }

  /** By name, whether a request is assigned to each variant. */
  variants(experiment: Experiment): ReadonlyMap<string, Formula> {
    const known = this.#variants.get(experiment);
    if (known) return known;
    const { conditions } = this;
    const logic = this.#logic;
    const { group, unit, document } = experiment;
    const takesPart = logic.and([
      this.#gate(experiment, false),
      ...this.catalog.deciders.killableIn(experiment).map((feature) => logic.not(this.killed(feature))),
      conditions.of(document.data.conditions),
      group ? conditions.inBuckets(shuffleOfGroup(group, unit.pointer), bucketsOfGroup(group)) : YES,
    ]);
    const buckets = bucketsOfVariants(experiment);
    const variants = new Map(
      experiment.variants.map(({ assignment }, index) => {
        const inBuckets = conditions.inBuckets(shuffleOf(experiment) as Shuffle, buckets[index] as Range);
        return [assignment.variant, logic.and([takesPart, inBuckets])];
      }),
    );
    this.#variants.set(experiment, variants);
    return variants;
  }

  inVariants(experiment: Experiment, names: readonly string[]): Formula {
    const variants = this.variants(experiment);
    return this.#logic.or(names.map((name) => variants.get(name) ?? NO));
  }

  /** Whether a feature is on in its own right, kills apart. */
  #selected(feature: Feature, requested: Formula): Formula {
    const logic = this.#logic;
    const rollout = this.catalog.deciders.rolloutOf(feature);
    const assigned = (isWanted: (features: readonly Feature[]) => boolean): Formula =>
      logic.or(
        this.catalog.deciders.experimentsOf(feature).map((experiment) => {
          const variants = experiment.variants
            .filter(({ features }) => isWanted(features))
            .map(({ assignment }) => assignment.variant);
          return logic.named(
            { experiment: experiment.name, variants },
            this.inVariants(experiment, variants),
          );
        }),
      );
    // Any variant of an experiment overrules the rules, and not only one that has the feature.
    const decided = logic.first([
      assigned(() => true),
      assigned((features) => features.includes(feature)),
      YES,
      rollout ? this.#ruled(rollout) : NO,
    ]);
    const given = logic.or([requested, decided]);
    return given === NO ? NO : logic.and([this.conditions.of(feature.parts.conditions), given]);
  }

  #ruled(rollout: Rollout): Formula {
    const logic = this.#logic;
    const pairs: Formula[] = [];
    for (const rule of rollout.rules) {
      const demands = [this.#gate(rule, false), this.conditions.of(conditionsOf(rollout, rule))];
      for (const feature of rule.requires)
        demands.push(logic.named({ feature: feature.name, is: "selected" }, this.required(feature)));
      pairs.push(logic.and(demands), this.#inRamp(rollout, rule));
    }
    return logic.first(pairs);
  }

  #inRamp(rollout: Rollout, { ramp }: RolloutRule): Formula {
    return this.#logic.first(
      ramp
        .toReversed()
        .flatMap(({ from, share }) => [
          this.#gate({ from, until: Infinity }, false),
          this.conditions.inShare(rollout, share),
        ]),
    );
  }

  #gate({ environments, from, until }: Window, failsSafe: boolean): Formula {
    if (this.moment) {
      const { environment, now } = this.moment;
      const isHere =
        (failsSafe && environment === undefined) || includesEnvironment(environments, environment);
      return isHere && now >= from && now < until ? YES : NO;
    }
    const instants = [from, until].filter(Number.isFinite);
    if (!environments && instants.length === 0) return YES;
    return this.#logic.gate(JSON.stringify([environments?.map(foldName), failsSafe, from, until]), instants);
  }
}
