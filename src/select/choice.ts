import type { Catalog } from "../catalog/catalog.js";
import type { Deciders, Say } from "../catalog/deciders.js";
import type { Exclusion, Experiment, Variant } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import { expand } from "../catalog/imports.js";
import type { KeyPlan, Kills } from "../catalog/key-plans.js";
import type { Rollout, RolloutRule } from "../catalog/rollout.js";
import { shareInForce } from "../catalog/rollout.js";
import { meets } from "../targeting/criteria.js";
import { Facts } from "../targeting/facts.js";
import { isInShare } from "../targeting/shares.js";
import type { Participant } from "./experiments.js";
import { assign } from "./experiments.js";
import type { FeatureRequest } from "./request.js";

const NONE: readonly Feature[] = [];

/**
 * Pushes onto a list, but replaces an empty one, which may be `NONE`. Few features are ever on for one key, and V8
 * makes room for 17 at the first push.
 */
function adding(features: readonly Feature[], feature: Feature): readonly Feature[] {
  if (features.length === 0) return [feature];
  (features as Feature[]).push(feature);
  return features;
}

/**
 * Decides the features of one request: each rollout and experiment when it is first needed. The answers are kept in
 * the catalog's memos, until another request takes their place.
 */
export class Choice implements Kills {
  readonly #deciders: Deciders;
  /** The requested features whose own conditions let them through. */
  readonly #passing: readonly Feature[];
  readonly #asker: number;
  /** By experiment, the id whose exposure has been reported. */
  exposed: Map<Experiment, string> | undefined;

  constructor(
    readonly catalog: Catalog,
    readonly request: FeatureRequest,
  ) {
    this.#deciders = catalog.deciders;
    this.#asker = catalog.deciders.nextAsker();
    const { requested, isConstrained, facts } = request;
    this.#passing = isConstrained ? passing(requested, facts) : requested;
  }

  /** The features that are on and set a plan's keys, imports included, in the order that they apply. */
  appliedTo(plan: KeyPlan): readonly Feature[] {
    return plan.narrow(this.selectedBy(plan), plan.hasKills ? this : undefined);
  }

  /** Every feature that is on in its own right: rolled out, then assigned, then requested. It may repeat one. */
  selected(): readonly Feature[] {
    const { rollouts, experiments } = this.catalog;
    return this.selectedBy({ rollouts, experiments, hasKills: rollouts.length > 0 });
  }

  /** `selected`, deciding only what has a say in some features. */
  selectedBy({ rollouts, experiments, hasKills }: Say): readonly Feature[] {
    let decided = NONE;
    for (let index = 0; index < rollouts.length; index++) {
      const rollout = rollouts[index] as Rollout;
      if (this.#isRolledOut(rollout)) decided = adding(decided, rollout.feature);
    }
    if (this.request.participant !== undefined) {
      for (let index = 0; index < experiments.length; index++) {
        const assigned = this.#assignedBy(experiments[index] as Experiment);
        for (let at = 0; at < assigned.length; at++) decided = adding(decided, assigned[at] as Feature);
      }
    }
    const requested = this.#passing;
    const all =
      decided.length === 0 ? requested : requested.length === 0 ? decided : decided.concat(requested);
    return hasKills ? all.filter((feature) => !this.isKilled(feature)) : all;
  }

  /** Every feature that is on, imports included, in the order that they apply. */
  applied(): readonly Feature[] {
    return expand(this.selected(), (feature) => !this.isKilled(feature));
  }

  /** Whether a feature is on in its own right, or imported by one that is. */
  isEnabled(feature: Feature): boolean {
    return this.appliedTo(this.catalog.keys.planForFeature(feature)).length > 0;
  }

  /**
   * This request with what it left open taken from an evaluation's context: the constraints if it had none, and
   * experiments if it didn't ask for them.
   */
  completedBy(context: object, experiments: boolean | undefined): Choice {
    const { request } = this;
    const addsExperiments = experiments && !request.participant;
    if (request.isConstrained && !addsExperiments) return this;
    const facts = new Facts(context);
    const completed = new Choice(this.catalog, {
      ...request,
      facts: request.isConstrained ? request.facts : facts,
      isConstrained: true,
      participant: addsExperiments ? { facts, kept: undefined } : request.participant,
    });
    this.exposed ??= new Map();
    completed.exposed = this.exposed;
    return completed;
  }

  isKilled(feature: Feature): boolean {
    const rollout = this.#deciders.rolloutOf(feature);
    if (rollout === undefined || rollout.kills.length === 0) return false;
    const { killed } = this.#deciders;
    const known = killed.get(this.#asker, feature.id);
    if (known !== undefined) return known;
    const { facts, now } = this.request;
    const isKilled = rollout.kills.some((kill) => meets(kill, facts, now));
    return killed.set(this.#asker, feature.id, isKilled);
  }

  /** What turned a feature on in its own right, if anything did. Of several causes, the one that applies last. */
  causeOf(feature: Feature): "requested" | "experiment" | "rollout" | undefined {
    if (this.isKilled(feature)) return undefined;
    if (this.#passing.includes(feature)) return "requested";
    if (this.#deciders.experimentsOf(feature).some((each) => this.#assignedBy(each).includes(feature)))
      return "experiment";
    const rollout = this.#deciders.rolloutOf(feature);
    return rollout && this.#isRolledOut(rollout) ? "rollout" : undefined;
  }

  /** The variant that the request is assigned to, or the reason that there is none. */
  outcomeOf(experiment: Experiment): Variant | Exclusion {
    const { participant, now } = this.request;
    if (participant === undefined) return "not-asked";
    const { outcomes } = this.#deciders;
    const known = outcomes.get(this.#asker, experiment.id);
    if (known !== undefined) return known;
    const killable = this.#deciders.killableIn(experiment);
    // If only the treatment lost its feature, the groups would no longer be comparable.
    const isKilled = killable.length > 0 && killable.some((feature) => this.isKilled(feature));
    return outcomes.set(
      this.#asker,
      experiment.id,
      isKilled ? "killed" : assign(experiment, participant, now),
    );
  }

  variantOf(experiment: Experiment): Variant | undefined {
    const outcome = this.outcomeOf(experiment);
    return typeof outcome === "string" ? undefined : outcome;
  }

  /** An experiment of the feature that the request is in. Rules then stand aside, or a control could be treated. */
  overrulerOf({ feature }: Rollout): Experiment | undefined {
    if (this.request.participant === undefined) return undefined;
    return this.#deciders.experimentsOf(feature).find((experiment) => this.variantOf(experiment));
  }

  /** The rule that decides a rollout: the first that matches, unless rules are ignored. */
  ruleOf(rollout: Rollout): RolloutRule | undefined {
    const { facts, now, followsRules } = this.request;
    if (!followsRules || this.overrulerOf(rollout)) return undefined;
    const { rules } = rollout;
    for (let index = 0; index < rules.length; index++) {
      const rule = rules[index] as RolloutRule;
      if (meets(rule, facts, now) && (rule.requires.length === 0 || !this.lackedBy(rule))) return rule;
    }
    return undefined;
  }

  /** The first feature that a rule requires and that isn't on in its own right. */
  lackedBy({ requires }: RolloutRule): Feature | undefined {
    return requires.find((feature) => this.causeOf(feature) === undefined);
  }

  #isRolledOut(rollout: Rollout): boolean {
    const { feature } = rollout;
    const { rolledOut } = this.#deciders;
    const known = rolledOut.get(this.#asker, feature.id);
    if (known !== undefined) return known;
    const { facts, now } = this.request;
    const rule = this.ruleOf(rollout);
    const isOn =
      rule !== undefined &&
      isInShare(rollout, shareInForce(rule, now), facts) &&
      feature.condition?.holds(facts) !== false;
    return rolledOut.set(this.#asker, feature.id, isOn);
  }

  #assignedBy(experiment: Experiment): readonly Feature[] {
    const variant = this.variantOf(experiment);
    return variant ? passing(variant.features, (this.request.participant as Participant).facts) : NONE;
  }
}

/** Drops the features whose own conditions fail. */
function passing(features: readonly Feature[], facts: Facts): readonly Feature[] {
  let kept: Feature[] | undefined;
  for (let index = 0; index < features.length; index++) {
    const feature = features[index] as Feature;
    if (feature.condition?.holds(facts) === false) kept ??= features.slice(0, index);
    else kept?.push(feature);
  }
  return kept ?? features;
}
