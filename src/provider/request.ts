import type { KeyPlan } from "../catalog/keys.js";
import { compileLayer } from "../catalog/layers.js";
import type { Catalog, Feature } from "../catalog/model.js";
import { adopt } from "../model/adopt.js";
import { BOOLEAN, checkSettings, isObject, type Rules } from "../model/arguments.js";
import { Findings, failure, OptifoldError } from "../model/error.js";
import { isRecord, type JsonObject, kindOf } from "../model/json.js";
import type { Layer } from "../model/layer.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import { quote } from "../model/text.js";
import { isSchema } from "./settings.js";

export const REQUEST_OPTIONS: Rules = Object.freeze({
  constraints: {
    wanted: "an object",
    test: (value) => value === null || (isObject(value) && !isCollection(value)),
  },
  overrides: { wanted: "a plain object of options", test: (value) => value === null || isRecord(value) },
  experiments: BOOLEAN,
});

export const SCHEMA_OPTION: Rules = Object.freeze({ schema: { wanted: "a schema", test: isSchema } });

export const READ_OPTIONS: Rules = Object.freeze({ ...REQUEST_OPTIONS, ...SCHEMA_OPTION });

/** A Map, Headers or Promise has no own properties, so every condition would fail without a word. */
function isCollection(value: object): boolean {
  return Symbol.iterator in value || value instanceof Promise;
}

/** `checkSettings`, with a quick way through for the valid options of a hot path. */
export function checkOptions(options: unknown, rules: Rules): void {
  let valid = isRecord(options);
  for (const key in options as object) {
    const value = (options as Record<string, unknown>)[key];
    valid &&= Object.hasOwn(rules, key) && (value === undefined || rules[key]?.test?.(value) === true);
  }
  if (valid) return;
  if ("~standard" in Object(options))
    throw failure("INVALID_SETTINGS", "A schema stands where the options belong.", "Pass it as { schema }.");
  checkSettings(options, rules);
}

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

/** Drops the features whose conditions fail. Without constraints, conditions are ignored. */
export function passing(features: readonly Feature[], constraints: object | undefined): readonly Feature[] {
  if (constraints === undefined) return features;
  return features.filter(({ condition }) => condition === undefined || condition(constraints));
}

const OVERRIDES = Object.freeze({ file: "overrides" });

export function overridesLayer(catalog: Catalog, overrides: object | null | undefined): Layer | undefined {
  if (overrides === undefined || overrides === null) return undefined;
  const written = adopt(overrides, OVERRIDES, "INVALID_OPTIONS") as JsonObject;
  const findings = new Findings();
  const layer = compileLayer(
    { origin: OVERRIDES, root: [], written },
    { markers: !catalog.optifyOnly, verbatim: true },
    findings,
  );
  findings.throwIfAny("INVALID_OPTIONS");
  return layer;
}
