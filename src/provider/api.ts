import type { Assignment } from "../catalog/model.js";
import type { OptifoldError, Problem } from "../model/error.js";
import type { Explanation } from "./explain.js";
import type {
  CacheStats,
  FeatureInfo,
  FeatureTypes,
  KeyOf,
  NameOf,
  NamesOf,
  OptionsOf,
  OutputOf,
  ReloadEvent,
  RequestOptions,
  Schema,
  Schemas,
  Untyped,
  ValueOf,
} from "./types.js";

/** The features of one request, pinned to one revision. */
export interface Selection<F extends FeatureTypes = Untyped, S = Schemas> {
  /** Canonical names, after conditions. */
  readonly features: readonly string[];
  /** With `experiments: true`, the variants that the request falls into, for the app's analytics. */
  readonly assignments: readonly Assignment[];
  readonly revision: string;
  getOptions<T extends Schema>(key: string, options: { readonly schema: T }): OutputOf<T>;
  getOptions<K extends string>(key: KeyOf<OptionsOf<F, S>, K>): ValueOf<OptionsOf<F, S>, K>;
  getAllOptions(): OptionsOf<F, S>;
  /** Whether a feature is selected, or imported by one that is. */
  isEnabled<N extends string>(name: NameOf<F, N>): boolean;
  /**
   * Says which layer set a value, and what it overrode. The path is an array, a JSON Pointer or dotted.
   *
   * @example
   * const { value, setBy } = selection.explain("myConfig.myObject.one");
   */
  explain(path: string | readonly (string | number)[]): Explanation;
}

/** A provider that needs nothing from Node.js. */
export interface CoreProvider<F extends FeatureTypes = Untyped, S = Schemas> {
  /** A hash of the content, the same on every machine. */
  readonly revision: string;
  readonly warnings: readonly Problem[];

  /** The value of a key, checked and typed by a schema that replaces the configured one. */
  getOptions<T extends Schema, const N extends readonly string[]>(
    key: string,
    features: NamesOf<F, N>,
    options: RequestOptions & { readonly schema: T },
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
    options?: RequestOptions,
  ): ValueOf<OptionsOf<F, S>, K>;
  getAllOptions<const N extends readonly string[]>(
    features: NamesOf<F, N>,
    options?: RequestOptions,
  ): OptionsOf<F, S>;
  /**
   * Settles a request's features once, for any number of reads.
   *
   * @example
   * const selection = provider.select(["A", "B"], { constraints: { client: "android" } });
   */
  select<const N extends readonly string[]>(
    features: NamesOf<F, N>,
    options?: RequestOptions,
  ): Selection<F, S>;

  /** Every feature, sorted by name. */
  features(): readonly FeatureInfo[];
  /** The feature with this name or alias, if there is one. */
  feature(name: string): FeatureInfo | undefined;
  stats(): CacheStats;
  /** This same provider, under the type that `optifold types` generates. */
  typed<T extends FeatureTypes>(): CoreProvider<T, S>;
}

export interface Provider<F extends FeatureTypes = Untyped, S = Schemas> extends CoreProvider<F, S> {
  /**
   * Calls `fn` with a selection in force, for all that it calls or awaits.
   *
   * @example
   * await provider.run(["A"], () => handle(job));
   */
  run<T, const N extends readonly string[]>(selection: Selection<F, S> | NamesOf<F, N>, fn: () => T): T;
  /** The selection in force. Outside `run` and the middleware it throws `NO_CONTEXT`. */
  current(): Selection<F, S>;
  /** Loads everything again. It gives `undefined` if nothing changed; if it rejects, the last good revision serves on. */
  reload(): Promise<ReloadEvent | undefined>;
  /**
   * Adds a listener, and returns a function that removes it. What a listener throws is dropped.
   *
   * @example
   * provider.on("reloadError", (error) => log.error(error.message));
   */
  on(event: "reloadError", listener: (error: OptifoldError) => unknown): () => void;
  on(event: "reload", listener: (event: ReloadEvent) => unknown): () => void;
  /** Stops watching, so that the process can end. Reads go on working. */
  close(): Promise<void>;
  typed<T extends FeatureTypes>(): Provider<T, S>;
}
