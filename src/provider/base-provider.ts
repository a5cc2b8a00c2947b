import type { Problem } from "../model/error.js";
import { checkOptions, lookUp, overridesLayer, READ_OPTIONS, REQUEST_OPTIONS } from "./request.js";
import { choose, PinnedSelection } from "./selection.js";
import type { Snapshot } from "./snapshot.js";
import type { CacheStats, FeatureInfo, RequestOptions, Schema } from "./types.js";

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
    const requested = lookUp(catalog, names, configuration.ignoresUnknown, plan);
    if (options === undefined)
      return plan ? reader.readCached(key, plan, requested) : reader.read(key, requested);
    checkOptions(options, READ_OPTIONS);
    const { features, overrides } = choose(
      snapshot,
      requested,
      overridesLayer(catalog, options.overrides),
      options,
    );
    return reader.read(
      key,
      features,
      overrides,
      options.schema && configuration.checkers.of(options.schema, key),
    );
  }

  getAllOptions(names: readonly string[], options?: RequestOptions): unknown {
    return this.select(names, options).getAllOptions();
  }

  select(names: readonly string[], options?: RequestOptions): PinnedSelection {
    const { snapshot } = this.#serving;
    const features = lookUp(snapshot.catalog, names, snapshot.configuration.ignoresUnknown);
    if (options !== undefined) checkOptions(options, REQUEST_OPTIONS);
    return new PinnedSelection(
      choose(snapshot, features, overridesLayer(snapshot.catalog, options?.overrides), options),
    );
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
    const { counters, size } = this.#serving.snapshot.reader.cache;
    return { ...counters, size };
  }

  typed(): this {
    return this;
  }
}
