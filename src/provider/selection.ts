import type { Assignment } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import { namesOf } from "../catalog/feature.js";
import { failure } from "../model/error.js";
import type { Path } from "../model/path.js";
import { type Explanation, explain } from "../read/explain.js";
import type { Schema, Schemas } from "../read/schemas.js";
import { SCHEMA_OPTION } from "../read/schemas.js";
import type { Choice } from "../select/choice.js";
import { lookUp } from "../select/names.js";
import { checkOptions } from "../select/request-options.js";
import { type Why, why } from "../select/why.js";
import { INTERNALS } from "./internals.js";
import type { Snapshot } from "./snapshot.js";
import type {
  AllOptions,
  ByMembers,
  FeatureTypes,
  KeyOf,
  NameOf,
  OptionsOf,
  OutputOf,
  Untyped,
  ValueOf,
} from "./type-inference.js";

/** The features of one request, pinned to one revision. */
export interface Selection<F extends FeatureTypes = Untyped, S = Schemas> {
  /** Only for the compiler, so that a typed selection passes for a plain one. It has no value. */
  readonly "~compare"?: ByMembers<F, S>;
  /** The canonical names of the features that are rolled out, assigned or requested, after conditions and kills. */
  readonly features: readonly string[];
  /** With `experiments: true`, the variants that the request falls into, for the app's analytics. */
  readonly assignments: readonly Assignment[];
  readonly revision: string;
  getOptions<T extends Schema>(key: string, options: { readonly schema: T }): OutputOf<T>;
  getOptions<K extends string>(key: KeyOf<OptionsOf<F, S>, K>): ValueOf<OptionsOf<F, S>, K>;
  getAllOptions<Probe = unknown>(): AllOptions<F, S, Probe>;
  /** Whether a feature is among `features`, or is imported by one of them and not killed. */
  isEnabled<N extends string>(name: NameOf<F, N>): boolean;
  /**
   * Says why this request gets a feature, or doesn't.
   *
   * @example
   * const { enabled, reason, steps } = selection.why("checkout/fast");
   */
  why<N extends string>(name: NameOf<F, N>): Why;
  /**
   * Says which layer set a value, and what it overrode. The path is an array, a JSON Pointer or dotted.
   *
   * @example
   * const { value, setBy } = selection.explain("myConfig.myObject.one");
   */
  explain(path: string | readonly (string | number)[]): Explanation;
}

/** The implementation of `Selection`, which documents it. Making one only stores its choice. */
export class PinnedSelection {
  readonly #snapshot: Snapshot;
  readonly #choice: Choice;
  #names: readonly string[] | undefined;

  constructor(snapshot: Snapshot, choice: Choice) {
    this.#snapshot = snapshot;
    this.#choice = choice;
  }

  /** Whether this is a selection of the provider that `snapshot` belongs to, at any revision. */
  static isFrom(value: unknown, snapshot: Snapshot): value is PinnedSelection {
    return value instanceof PinnedSelection && value.#snapshot.configuration === snapshot.configuration;
  }

  get [INTERNALS](): { readonly snapshot: Snapshot; readonly choice: Choice } {
    return { snapshot: this.#snapshot, choice: this.#choice };
  }

  get features(): readonly string[] {
    // A feature that is named twice applies at its last place.
    this.#names ??= namesOf([...new Set(this.#choice.selected().toReversed())].reverse());
    return this.#names;
  }

  get assignments(): readonly Assignment[] {
    const choice = this.#choice;
    return Object.freeze(
      choice.catalog.experiments.flatMap((each) => choice.variantOf(each)?.assignment ?? []),
    );
  }

  get revision(): string {
    return this.#snapshot.revision;
  }

  getOptions(key: string, options?: { readonly schema?: Schema }): unknown {
    const { catalog, configuration } = this.#snapshot;
    if (options !== undefined) checkOptions(options, SCHEMA_OPTION);
    const checker = options?.schema && configuration.checkers.of(options.schema, key);
    return this.#snapshot.read(key, catalog.keys.plan(key), this.#choice, checker);
  }

  getAllOptions(options?: unknown): unknown {
    if (options !== undefined)
      throw failure(
        "INVALID_SETTINGS",
        "A selection's getAllOptions() takes nothing.",
        "Give overrides and constraints to select().",
      );
    const { catalog, reader } = this.#snapshot;
    const all = reader.readAll(this.#choice);
    this.#snapshot.expose(this.#choice, catalog.experiments);
    return all;
  }

  isEnabled(name: string): boolean {
    const feature = this.#find(name);
    if (!feature) return false;
    this.#snapshot.expose(this.#choice, this.#snapshot.catalog.keys.planForFeature(feature).experiments);
    return this.#choice.isEnabled(feature);
  }

  why(name: string): Why {
    const feature = this.#find(name);
    return feature
      ? why(this.#choice, feature)
      : { feature: name, enabled: false, reason: "not-selected", steps: [] };
  }

  explain(path: Path | string): Explanation {
    return explain(this.#snapshot.reader, this.#choice, path);
  }

  #find(name: string): Feature | undefined {
    const { catalog, configuration } = this.#snapshot;
    return catalog.names.find(name) ?? lookUp(catalog, [name], configuration.ignoresUnknown)[0];
  }
}
