import { LRUCache } from "lru-cache";
import type { Assignment } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import { expand } from "../catalog/imports.js";
import type { KeyPlan } from "../catalog/key-plans.js";
import type { Rollout } from "../catalog/rollout.js";
import { shareInForce } from "../catalog/rollout.js";
import { valueAt } from "../model/json.js";
import type { Path } from "../model/path.js";
import type { Choice } from "../select/choice.js";
import { isPartial } from "../targeting/shares.js";
import { Provenance } from "./provenance.js";
import type { Reader } from "./reader.js";

/** An option, with the reason for its value in OpenFeature's words. */
export interface Flag extends FlagCause {
  readonly value: unknown;
}

interface FlagCause {
  readonly reason: "STATIC" | "DEFAULT" | "TARGETING_MATCH" | "SPLIT";
  /** The selected feature that set the value, unless an experiment decided it. */
  readonly feature?: string;
  readonly assignment?: Assignment;
}

function causeFor(choice: Choice, feature: Feature): FlagCause {
  const { deciders } = choice.catalog;
  const cause = choice.causeOf(feature);
  if (cause === "experiment") {
    const variants = deciders.experimentsOf(feature).map((each) => choice.variantOf(each));
    return {
      reason: "SPLIT",
      assignment: variants.findLast((each) => each?.features.includes(feature))?.assignment,
    };
  }
  const rule = cause === "rollout" && choice.ruleOf(deciders.rolloutOf(feature) as Rollout);
  const isSplit = rule && isPartial(shareInForce(rule, choice.request.now));
  return { reason: isSplit ? "SPLIT" : "TARGETING_MATCH", feature: feature.name };
}

/** The flags under one option key, for one request. They share one read of the key. */
export class KeyFlags {
  #selected: readonly Feature[] | undefined;

  constructor(
    readonly choice: Choice,
    /** A key without a plan is one that only the overrides have. */
    readonly plan: KeyPlan | undefined,
    readonly provenance: Provenance,
  ) {}

  /** The value of the whole key. */
  get value(): unknown {
    return this.provenance.value;
  }

  /** `undefined` if the path, which starts with the key, has no value. */
  at(path: Path): Flag | undefined {
    const value = valueAt(this.value, path.slice(1));
    if (value === undefined) return undefined;
    const { reason, feature, assignment } = this.#causeAt(path);
    return { value, reason, feature, assignment };
  }

  /** Why a path has its value, going by the last layer to have a part in it. */
  #causeAt(path: Path): FlagCause {
    const { choice, plan, provenance } = this;
    if (!plan) return { reason: "TARGETING_MATCH" };
    if (plan.features.length === 0 && !choice.request.overrides) return { reason: "STATIC" };
    const layer = provenance.setterOf(path);
    if (layer && layer === choice.request.overrides) return { reason: "TARGETING_MATCH" };

    if (layer?.feature !== undefined) {
      const brings = (feature: Feature): boolean =>
        feature.layer === layer ||
        (feature.imports.length > 0 &&
          expand(feature.imports, (each) => !choice.isKilled(each)).some((each) => each.layer === layer));
      this.#selected ??= choice.selectedBy(plan);
      const chosen = this.#selected.findLast(brings);
      if (chosen) return causeFor(choice, chosen);
    }

    // A control keeps the default because of its assignment, and analytics must count it to have a comparison.
    const decider = plan.experiments.findLast(
      (each) => choice.variantOf(each) && provenance.couldBeSetBy(each, path),
    );
    if (decider) return { reason: "SPLIT", assignment: choice.variantOf(decider)?.assignment };
    return { reason: plan.features.length > 0 ? "DEFAULT" : "STATIC" };
  }
}

/** How many combinations of a key and its features keep their provenance. */
const MOST_PROVENANCES = 1000;

/** Reads options as flags. Requests that get the same features for a key share what was traced about it. */
export class FlagReader {
  readonly #provenances = new LRUCache<string, Provenance>({ max: MOST_PROVENANCES });

  constructor(readonly reader: Reader) {}

  read(key: string, choice: Choice): KeyFlags {
    const { reader } = this;
    const { overrides } = choice.request;
    const plan = reader.catalog.keys.plan(key);
    const features = plan ? choice.appliedTo(plan) : [];
    if (!plan || overrides) {
      const value = reader.read(key, plan, choice);
      return new KeyFlags(
        choice,
        plan,
        new Provenance(reader, reader.layersWith(features, overrides), value),
      );
    }
    const value = reader.readCached(key, plan, features);
    let id = String(plan.id);
    for (const feature of features) id += `,${feature.id}`;
    let provenance = this.#provenances.get(id);
    // A value that was worked out anew may have taken another way through its placeholders.
    if (!provenance || provenance.value !== value) {
      provenance = new Provenance(reader, reader.layersWith(features), value);
      this.#provenances.set(id, provenance);
    }
    return new KeyFlags(choice, plan, provenance);
  }
}
