import type { Assignment, Experiment } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import { expand } from "../catalog/imports.js";
import type { KeyPlan } from "../catalog/key-plans.js";
import type { Rollout } from "../catalog/rollout.js";
import { shareInForce } from "../catalog/rollout.js";
import { setterOf, trace } from "../merge/trace.js";
import { valueAt } from "../model/json.js";
import type { Layer } from "../model/layer.js";
import type { Path } from "../model/path.js";
import { Resolution } from "../resolve/resolution.js";
import type { Choice } from "../select/choice.js";
import { isPartial } from "../targeting/shares.js";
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

/** Notes each option that a value is read from. */
class Following extends Resolution {
  readonly paths: Path[] = [];

  override option(path: Path): ReturnType<Resolution["option"]> {
    this.paths.push(path);
    return super.option(path);
  }
}

/** A path, and those that its placeholders lead to. */
function pathsBehind({ catalog, rules }: Reader, layers: readonly Layer[], path: Path): readonly Path[] {
  if (!catalog.keys.refersToOptions(String(path[0]))) return [path];
  const following = new Following(layers, rules);
  following.option(path);
  return following.paths;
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

/** Why a path has its value, going by the last layer to have a part in it. */
function causeAt(reader: Reader, choice: Choice, plan: KeyPlan, path: Path): FlagCause {
  const { overrides } = choice.request;
  const layers = reader.layersWith(choice.appliedTo(plan), overrides);
  const paths = pathsBehind(reader, layers, path);
  const setters = paths.map((each) => setterOf(layers, each)?.layer);
  const layer = layers.findLast((each) => setters.includes(each));
  if (overrides && layer === overrides) return { reason: "TARGETING_MATCH" };

  const brings = (feature: Feature): boolean =>
    feature.layer === layer ||
    expand(feature.imports, (each) => !choice.isKilled(each)).some((each) => each.layer === layer);
  const chosen = layer?.feature === undefined ? undefined : choice.selectedBy(plan).findLast(brings);
  if (chosen) return causeFor(choice, chosen);

  // A control keeps the default because of its assignment, and analytics must count it to have a comparison.
  const couldSet = ({ features }: Experiment): boolean =>
    expand(features).some(({ layer }) => paths.some((each) => trace([layer], each).depth === each.length));
  const decider = plan.experiments.findLast((each) => choice.variantOf(each) && couldSet(each));
  if (decider) return { reason: "SPLIT", assignment: choice.variantOf(decider)?.assignment };
  return { reason: plan.features.length > 0 ? "DEFAULT" : "STATIC" };
}

/** `undefined` if the path has no value. */
export function readFlag(reader: Reader, choice: Choice, path: Path): Flag | undefined {
  const key = String(path[0]);
  const plan = reader.catalog.keys.plan(key);
  const value = valueAt(reader.read(key, plan, choice), path.slice(1));
  if (value === undefined) return undefined;
  // A key without a plan is one that only the overrides have.
  return { value, ...(plan ? causeAt(reader, choice, plan, path) : { reason: "TARGETING_MATCH" }) };
}
