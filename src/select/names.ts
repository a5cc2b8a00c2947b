import type { Catalog } from "../catalog/catalog.js";
import type { Feature } from "../catalog/feature.js";
import type { KeyPlan } from "../catalog/key-plans.js";
import { failure, OptifoldError } from "../model/error.js";
import { kindOf } from "../model/json.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import { quote } from "../model/text.js";

const NONE: readonly Feature[] = [];

/** The features that a list of names stands for, in the same order. With a plan, only those that affect its key. */
export function lookUp(
  catalog: Catalog,
  names: readonly string[],
  ignoresUnknown: boolean,
  plan?: KeyPlan,
): readonly Feature[] {
  if (!Array.isArray(names) || names.length > LIMITS.names) throw badList(names);
  let features = NONE as Feature[];
  for (let index = 0; index < names.length; index++) {
    const feature = catalog.names.find(names[index]);
    if (feature === undefined) {
      if (!ignoresUnknown || typeof names[index] !== "string") throw badNames(catalog, names);
    } else if (plan === undefined || plan.isAffectedBy(feature)) {
      // Few features affect any one key, and a push would make room for seventeen.
      if (features.length === 0) features = [feature];
      else if (features.length === 1) features = [features[0] as Feature, feature];
      else features.push(feature);
    }
  }
  return features;
}

function badList(names: unknown): OptifoldError {
  if (Array.isArray(names)) return failure("LIMIT", pastLimit("The list of features", "names"));
  const hint = "Pass [] for the defaults alone, or read the request's features through provider.current().";
  return failure("INVALID_SETTINGS", `A list of feature names is required, not ${kindOf(names)}.`, hint);
}

/** A suggestion reads every name, so only the first few unknown names get one. */
const MOST_SUGGESTIONS = 5;

function badNames(catalog: Catalog, names: readonly unknown[]): OptifoldError {
  for (const name of names) {
    if (typeof name !== "string")
      return failure("INVALID_SETTINGS", `A feature name must be a string, not ${kindOf(name)}.`);
  }
  const unknown = [...new Set(names as string[])].filter((name) => !catalog.names.find(name));
  const problems = unknown.map((name, index) => ({
    message: `There is no feature named ${quote(name)}.`,
    hint: index < MOST_SUGGESTIONS ? catalog.names.hintFor(name) : undefined,
  }));
  return new OptifoldError("UNKNOWN_FEATURE", problems);
}
