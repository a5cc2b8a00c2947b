import type { FeatureInfo } from "../catalog/feature-info.js";
import type { Rules } from "../model/arguments.js";
import type { Problem } from "../model/error.js";
import type { CacheStats } from "../read/cache.js";
import type { Schema, Schemas } from "../read/schemas.js";
import { SCHEMA_OPTION } from "../read/schemas.js";
import { Choice } from "../select/choice.js";
import { lookUp } from "../select/names.js";
import { requestFrom } from "../select/request.js";
import type { RequestOptions } from "../select/request-options.js";
import { checkOptions, REQUEST_OPTIONS } from "../select/request-options.js";
import type { Selection } from "./selection.js";
import { PinnedSelection } from "./selection.js";
import type { Snapshot } from "./snapshot.js";
import type {
  AllOptions,
  ByMembers,
  ConstraintsOf,
  FeatureTypes,
  InputsOf,
  KeyOf,
  NamesOf,
  OptionsOf,
  OutputOf,
  Untyped,
  ValueOf,
} from "./type-inference.js";

/** A provider that needs nothing from Node.js. */
export interface CoreProvider<F extends FeatureTypes = Untyped, S = Schemas> {
  /** Only for the compiler, so that a typed provider passes for a plain one. It has no value. */
  readonly "~compare"?: ByMembers<F, S>;
  /** A hash of the content, the same on every machine. */
  readonly revision: string;
  readonly warnings: readonly Problem[];
  /** Only for the compiler, which infers the middleware's types from it. It has no value. */
  readonly "~inputs"?: InputsOf<F>;

  /** The value of a key, checked and typed by a schema that replaces the configured one. */
  getOptions<T extends Schema, const N extends readonly string[]>(
    key: string,
    features: NamesOf<F, N>,
    options: RequestOptions<ConstraintsOf<F>> & { readonly schema: T },
  ): OutputOf<T>;
  /**
   * The value of a key with these features merged, in order, onto the defaults. It is deeply frozen.
   *
   * @example
   * const config = provider.getOptions("myConfig", ["A", "B"]);
   */
  getOptions<K extends string, const N extends readonly string[]>(
    key: KeyOf<OptionsOf<F, S>, K>,
    features: NamesOf<F, N>,
    options?: RequestOptions<ConstraintsOf<F>>,
  ): ValueOf<OptionsOf<F, S>, K>;
  getAllOptions<const N extends readonly string[], Probe = unknown>(
    features: NamesOf<F, N>,
    options?: RequestOptions<ConstraintsOf<F>>,
  ): AllOptions<F, S, Probe>;
  /**
   * Settles a request's features once, for any number of reads.
   *
   * @example
   * const selection = provider.select(["A", "B"], { constraints: { client: "android" } });
   */
  select<const N extends readonly string[]>(
    features: NamesOf<F, N>,
    options?: RequestOptions<ConstraintsOf<F>>,
  ): Selection<F, S>;

  /** Every feature, sorted by name. */
  features(): readonly FeatureInfo[];
  /** The feature with this name or alias, if there is one. */
  feature(name: string): FeatureInfo | undefined;
  stats(): CacheStats;
  /** This same provider, under the type that `optifold types` generates. */
  typed<T extends FeatureTypes>(): CoreProvider<T, S>;
}

const NO_OPTIONS: RequestOptions = Object.freeze({});

const READ_OPTIONS: Rules = Object.freeze({ ...REQUEST_OPTIONS, ...SCHEMA_OPTION });

/** Where a provider finds the snapshot that is serving now. */
export interface Serving {
  readonly snapshot: Snapshot;
}

/** The implementation of `CoreProvider`, which documents it and gives it its types. */
export class BaseProvider {
  readonly #serving: Serving;

  constructor(serving: Serving) {
    this.#serving = serving;
  }

  get revision(): string {
    return this.#serving.snapshot.revision;
  }

  get warnings(): readonly Problem[] {
    return this.#serving.snapshot.warnings;
  }

  getOptions(
    key: string,
    names: readonly string[],
    options?: RequestOptions & { readonly schema?: Schema },
  ): unknown {
    const { snapshot } = this.#serving;
    const { catalog, reader, configuration } = snapshot;
    const plan = catalog.keys.plan(key);
    const isPlain = plan?.isPlain === true;
    if (isPlain && options === undefined)
      return reader.readCached(
        key,
        plan,
        plan.narrow(lookUp(catalog, names, configuration.ignoresUnknown, plan)),
      );
    // A rule or an experiment may ask about any requested feature, whichever key that sets.
    const onlyFor = isPlain && plan.experiments.length === 0 ? plan : undefined;
    const requested = lookUp(catalog, names, configuration.ignoresUnknown, onlyFor);
    if (options !== undefined) checkOptions(options, READ_OPTIONS);
    const choice = new Choice(catalog, requestFrom(catalog, requested, options ?? NO_OPTIONS, false));
    return snapshot.read(
      key,
      plan,
      choice,
      options?.schema && configuration.checkers.of(options.schema, key),
    );
  }

  getAllOptions(names: readonly string[], options?: RequestOptions): unknown {
    return this.select(names, options).getAllOptions();
  }

  select(names: readonly string[], options?: RequestOptions): PinnedSelection {
    const { snapshot } = this.#serving;
    const features = lookUp(snapshot.catalog, names, snapshot.configuration.ignoresUnknown);
    if (options !== undefined) checkOptions(options, REQUEST_OPTIONS);
    const request = requestFrom(snapshot.catalog, features, options ?? NO_OPTIONS, true);
    return new PinnedSelection(snapshot, new Choice(snapshot.catalog, request));
  }

  features(): readonly FeatureInfo[] {
    const { snapshot } = this.#serving;
    return snapshot.catalog.features.map((feature) => snapshot.info(feature));
  }

  feature(name: string): FeatureInfo | undefined {
    const { snapshot } = this.#serving;
    const feature = snapshot.catalog.names.find(name);
    return feature && snapshot.info(feature);
  }

  stats(): CacheStats {
    const { counters, size, bytes } = this.#serving.snapshot.reader.cache;
    return { ...counters, size, bytes };
  }

  typed(): this {
    return this;
  }
}
