import type { Catalog } from "../catalog/catalog.js";
import type { Feature } from "../catalog/feature.js";
import type { KeyPlan } from "../catalog/key-plans.js";
import { foldKey, valuesAt } from "../merge/fold.js";
import { foldPlain } from "../merge/plain-fold.js";
import { failure } from "../model/error.js";
import { type Json, kindOf } from "../model/json.js";
import type { Layer } from "../model/layer.js";
import { didYouMean, quote } from "../model/text.js";
import { Resolution, type Rules } from "../resolve/resolution.js";
import type { Choice } from "../select/choice.js";
import type { Entry } from "./cache.js";
import { type EntryCache, PENDING } from "./cache.js";
import { schemaError } from "./schema-errors.js";
import type { Checker } from "./schemas.js";
import { shallowBytes, unsharedBytes } from "./unshared-bytes.js";

/** The read path: from selected features to a frozen, validated value, through the cache. */
export class Reader {
  /** Whether the defaults import features, which a selection can then move to a later place. */
  readonly #defaultsImport: boolean;

  constructor(
    readonly catalog: Catalog,
    readonly rules: Rules,
    readonly schemas: ReadonlyMap<string, Checker>,
    readonly cache: EntryCache,
  ) {
    this.#defaultsImport = catalog.defaults.some(({ feature }) => feature !== undefined);
  }

  /** `plan` is that of the key, which the caller has already looked up. */
  read(key: string, plan: KeyPlan | undefined, choice: Choice, checker?: Checker): unknown {
    const { overrides } = choice.request;
    if (plan !== undefined && (overrides === undefined || !touches(overrides, plan)))
      return this.readCached(key, plan, choice.appliedTo(plan), checker);
    const isOverridden = overrides && typeof key === "string" && Object.hasOwn(overrides.options, key);
    if (!plan && !isOverridden) throw this.unknownKey(key);
    return this.readApplied(key, plan ? choice.appliedTo(plan) : [], overrides, checker);
  }

  /** `features` are those that apply to the key, as its plan narrows them. */
  readCached(key: string, plan: KeyPlan, features: readonly Feature[], checker?: Checker): unknown {
    const entry = this.cache.get(plan, features) ?? this.#enter(key, plan, features);
    if (checker === undefined) {
      if (entry.output === PENDING)
        entry.output = this.#outputOf(key, entry, features, this.schemas.get(key));
      return entry.output;
    }
    entry.outputs ??= new WeakMap();
    if (!entry.outputs.has(checker))
      entry.outputs.set(checker, this.#outputOf(key, entry, features, checker));
    return entry.outputs.get(checker);
  }

  /** Reads with just these features and their imports, past the cache. Rules and kills have no say. */
  readAlone(key: string, selected: readonly Feature[]): unknown {
    return this.readApplied(key, this.catalog.keys.plan(key)?.narrow(selected) ?? []);
  }

  /** `readCached`, past the cache. */
  readApplied(key: string, features: readonly Feature[], overrides?: Layer, checker?: Checker): unknown {
    const value = this.#resolve(key, this.layersWith(features, overrides));
    return this.#check(key, value, features, overrides, checker ?? this.schemas.get(key));
  }

  readAll(choice: Choice): unknown {
    const { overrides } = choice.request;
    const plan = this.catalog.keys.planForAll();
    const features = choice.appliedTo(plan);
    const cached = overrides ? undefined : this.cache.get(plan, features);
    if (cached) return cached.value;
    const all: Record<string, unknown> = {};
    const layers = this.layersWith(features, overrides);
    for (const key of keysOf(layers)) {
      const value = this.read(key, this.catalog.keys.plan(key), choice);
      if (value !== undefined) all[key] = value;
    }
    Object.freeze(all);
    const sources = layers.map(({ options }) => options);
    if (!overrides) this.cache.add(plan, features, all as Json, () => unsharedBytes(all, sources, new Set()));
    return all;
  }

  unknownKey(key: unknown): Error {
    if (typeof key !== "string")
      return failure("INVALID_SETTINGS", `The key must be a string, not ${kindOf(key)}.`);
    const elsewhere = this.catalog.otherDefaults.find(({ layer }) => Object.hasOwn(layer.options, key));
    if (elsewhere) {
      const message = `The key ${quote(key)} is only in ${elsewhere.document.file}, which is for another environment.`;
      return failure(
        "UNKNOWN_KEY",
        message,
        "Check the environment setting, or also define it in _defaults.",
      );
    }
    const [head = key] = key.split(/[.:]/);
    const hint = this.catalog.keys.has(head)
      ? `Keys are never split. Read ${quote(head)}, and go on from there.`
      : (didYouMean(key, this.catalog.keys.names()) ?? "Define it in the defaults or in a feature.");
    return failure("UNKNOWN_KEY", `No file defines the key ${quote(key)}.`, hint);
  }

  /** The defaults, the layers of features that are already expanded, and the overrides. */
  layersWith(features: readonly Feature[], overrides?: Layer): Layer[] {
    const own = features.map(({ layer }) => layer);
    const { defaults } = this.catalog;
    const layers = (
      this.#defaultsImport ? defaults.filter((layer) => !own.includes(layer)) : defaults
    ).concat(own);
    if (overrides) layers.push(overrides);
    return layers;
  }

  #enter(key: string, plan: KeyPlan, features: readonly Feature[]): Entry {
    const layers = this.layersWith(features);
    const values = valuesAt(layers, key);
    const made = foldPlain(values);
    if (made) return this.cache.add(plan, features, made[0], () => shallowBytes(made));
    const value = this.#resolve(key, layers);
    return this.cache.add(plan, features, value, () => unsharedBytes(value, values));
  }

  #outputOf(key: string, entry: Entry, features: readonly Feature[], checker: Checker | undefined): unknown {
    const output = this.#check(key, entry.value, features, undefined, checker);
    this.cache.count(entry, output);
    return output;
  }

  #resolve(key: string, layers: readonly Layer[]): Json | undefined {
    const merged = foldKey(layers, key);
    if (typeof merged !== "object" || Object.isFrozen(merged)) return merged as Json | undefined;
    return new Resolution(layers, this.rules).startingFrom(key, merged).option([key]).value;
  }

  #check(
    key: string,
    value: Json | undefined,
    features: readonly Feature[],
    overrides: Layer | undefined,
    checker: Checker | undefined,
  ): unknown {
    if (!checker) return value;
    const layers = this.layersWith(features, overrides);
    // A key that no layer mentions is simply absent, but one that was deleted has to satisfy its schema.
    if (!layers.some(({ options }) => Object.hasOwn(options, key))) return undefined;
    const verdict = checker(value);
    if ("issues" in verdict) throw schemaError(key, verdict, checker, new Resolution(layers, this.rules));
    return verdict.value;
  }
}

function touches(overrides: Layer, plan: KeyPlan): boolean {
  return Object.keys(overrides.options).some((key) => plan.keys.has(key));
}

export function keysOf(layers: readonly Layer[]): Set<string> {
  return new Set(layers.flatMap(({ options }) => Object.keys(options)));
}
