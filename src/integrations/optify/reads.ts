import { LRUCache } from "lru-cache";
import { filesNamedBy } from "../../catalog/changes.js";
import type { Reloader } from "../../live/reloader.js";
import { normalisePath } from "../../model/content.js";
import { failure } from "../../model/error.js";
import { kindOf } from "../../model/json.js";
import {
  BuilderOptions,
  CacheInitOptions,
  type CacheOptions,
  GetOptionsPreferences,
  HELD,
  optionalArgument,
  type TrackingMode,
} from "./arguments.js";
import { OptionsMetadata } from "./metadata.js";
import { OptifyView, type Preferences } from "./view.js";

type Prefs = GetOptionsPreferences | null;

/** What is kept for one revision. */
interface State {
  readonly view: OptifyView;
  /** The instances that `cacheOptions` asks for. Each is boxed, because a schema may give `undefined`. */
  readonly results: LRUCache<string, { readonly value: unknown }>;
  metadata?: Record<string, OptionsMetadata>;
}

/** Stands for the schema in the cache, for a read that has none. */
const NO_SCHEMA = Object.freeze({});

function preferencesOf(prefs: Prefs | undefined): Preferences {
  return optionalArgument(GetOptionsPreferences, prefs)?.[HELD] ?? { configurableValues: false };
}

/** The members that `OptionsProvider` and `OptionsWatcher` share. Results are the caller's own to change. */
export abstract class OptionsReads {
  readonly #reloader: Reloader;
  readonly #tracking: TrackingMode;
  readonly #schemaIds = new WeakMap<object, number>();
  #schemaCount = 0;
  #maxSize = 10_000;
  #kept: State | undefined;

  protected constructor(reloader: Reloader, builderOptions: BuilderOptions | null | undefined) {
    this.#reloader = reloader;
    this.#tracking = optionalArgument(BuilderOptions, builderOptions)?.[HELD] ?? "NONE";
    // A reload that finds no file changed may still make a new snapshot, but results must keep their identity.
    reloader.events.on("settled", (changedPaths) => {
      if (changedPaths.length > 0) this.#kept = undefined;
    });
  }

  get #state(): State {
    this.#kept ??= {
      view: new OptifyView(this.#reloader.snapshot),
      results: new LRUCache({ max: this.#maxSize }),
    };
    return this.#kept;
  }

  init(cacheInitOptions?: CacheInitOptions | null): this {
    this.#maxSize = optionalArgument(CacheInitOptions, cacheInitOptions)?.maxSize ?? this.#maxSize;
    this.#kept &&= { ...this.#kept, results: new LRUCache({ max: this.#maxSize }) };
    return this;
  }

  getOptions<T>(
    key: string,
    features: readonly string[],
    schema: { parse(value: unknown): T },
    prefs?: Prefs,
    cacheOptions?: CacheOptions | null,
  ): T {
    if (typeof schema?.parse !== "function")
      throw failure("INVALID_SETTINGS", "The schema must be an object with a parse method.");
    const read = (): T => schema.parse(JSON.parse(this.getOptionsJson(key, features, prefs)));
    return cacheOptions ? this.#cached([key], features, schema, prefs, read) : read();
  }

  getOptionsJson(key: string, features: readonly string[], prefs?: Prefs): string {
    return JSON.stringify(this.#state.view.read(key, features, preferencesOf(prefs)));
  }

  getAllOptions(
    features: readonly string[],
    prefs?: Prefs,
    cacheOptions?: CacheOptions | null,
  ): Record<string, unknown> {
    const read = (): Record<string, unknown> => JSON.parse(this.getAllOptionsJson(features, prefs));
    return cacheOptions ? this.#cached([], features, NO_SCHEMA, prefs, read) : read();
  }

  getAllOptionsJson(features: readonly string[], prefs?: Prefs): string {
    return JSON.stringify(this.#state.view.readAll(features, preferencesOf(prefs)));
  }

  features(): string[] {
    return this.#reloader.snapshot.catalog.features.map(({ name }) => name);
  }

  /** The same object until a reload. */
  featuresWithMetadata(): Record<string, OptionsMetadata> {
    const state = this.#state;
    const { snapshot } = state.view;
    state.metadata ??= Object.fromEntries(
      snapshot.catalog.features.map((feature) => [feature.name, new OptionsMetadata(snapshot.info(feature))]),
    );
    return state.metadata;
  }

  getCanonicalFeatureName(name: string): string | null {
    return this.#reloader.snapshot.catalog.names.find(name)?.name ?? null;
  }

  getFilteredFeatures(features: readonly string[], prefs?: Prefs): string[] {
    return this.#state.view.filter(features, preferencesOf(prefs)).map(({ name }) => name);
  }

  /** The canonical name for each name, or `null` where conditions filter it out. */
  mapFeatureNames(features: readonly string[], prefs?: Prefs): (string | null)[] {
    const kept = new Set<string | null>(this.getFilteredFeatures(features, prefs));
    return features
      .map((name) => this.getCanonicalFeatureName(name))
      .map((name) => (kept.has(name) ? name : null));
  }

  hasConditions(name: string): boolean {
    return this.#reloader.snapshot.catalog.names.find(name)?.condition !== undefined;
  }

  /** `null` if no feature is known to refer to it, which is always so unless the builder's options track files. */
  getFeaturesReferencingFile(relativePath: string): string[] | null {
    if (typeof relativePath !== "string")
      throw failure("INVALID_SETTINGS", `The path must be a string, not ${kindOf(relativePath)}.`);
    if (this.#tracking === "NONE") return null;
    const wanted = normalisePath(relativePath) ?? relativePath;
    const onlyTemplates = this.#tracking === "CONFIGURABLE_STRINGS";
    const users = this.#reloader.snapshot.catalog.features.filter((feature) =>
      filesNamedBy(feature, onlyTemplates).includes(wanted),
    );
    return users.length > 0 ? users.map(({ name }) => name) : null;
  }

  #cached<T>(
    key: readonly string[],
    features: readonly string[],
    schema: object,
    prefs: Prefs | undefined,
    read: () => T,
  ): T {
    if (preferencesOf(prefs).overrides) {
      throw failure(
        "INVALID_SETTINGS",
        "Caching when overrides are given is not supported.",
        "Leave out the cache options.",
      );
    }
    const { results } = this.#state;
    if (!this.#schemaIds.has(schema)) this.#schemaIds.set(schema, this.#schemaCount++);
    const id = JSON.stringify([
      key,
      this.#schemaIds.get(schema),
      this.getFilteredFeatures(features, prefs),
      preferencesOf(prefs).configurableValues,
    ]);
    const entry = results.get(id) ?? { value: read() };
    results.set(id, entry);
    return entry.value as T;
  }
}
