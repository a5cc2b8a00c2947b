import type { Assignment } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import { namesOf } from "../catalog/feature.js";
import { expand } from "../catalog/imports.js";
import { failure } from "../model/error.js";
import type { Path } from "../model/path.js";
import { type Explanation, explain } from "../read/explain.js";
import type { Schema, Schemas } from "../read/schemas.js";
import { SCHEMA_OPTION } from "../read/schemas.js";
import type { Choice } from "../select/choice.js";
import { lookUp } from "../select/names.js";
import { checkOptions } from "../select/request-options.js";
import { INTERNALS } from "./internals.js";
import type { Snapshot } from "./snapshot.js";
import type { FeatureTypes, KeyOf, NameOf, OptionsOf, OutputOf, Untyped, ValueOf } from "./type-inference.js";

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

/** The implementation of `Selection`, which documents it. Making one only stores its choice. */
export class PinnedSelection {
  readonly #snapshot: Snapshot;
  readonly #choice: Choice;
  #names: readonly string[] | undefined;
  #enabled: ReadonlySet<Feature> | undefined;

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
    this.#names ??= namesOf([...new Set(this.#choice.features.toReversed())].reverse());
    return this.#names;
  }

  get assignments(): readonly Assignment[] {
    return Object.freeze(this.#choice.variants?.map(({ assignment }) => assignment) ?? []);
  }

  get revision(): string {
    return this.#snapshot.revision;
  }

  getOptions(key: string, options?: { readonly schema?: Schema }): unknown {
    const snapshot = this.#snapshot;
    const { features, overrides } = this.#choice;
    if (options !== undefined) checkOptions(options, SCHEMA_OPTION);
    const checker = options?.schema && snapshot.configuration.checkers.of(options.schema, key);
    return snapshot.reader.read(key, features, overrides, checker);
  }

  getAllOptions(options?: unknown): unknown {
    if (options !== undefined)
      throw failure(
        "INVALID_SETTINGS",
        "A selection's getAllOptions() takes nothing.",
        "Give overrides and constraints to select().",
      );
    const snapshot = this.#snapshot;
    const { features, overrides } = this.#choice;
    return snapshot.reader.readAll(features, overrides);
  }

  isEnabled(name: string): boolean {
    const { catalog, configuration } = this.#snapshot;
    const [feature] = lookUp(catalog, [name], configuration.ignoresUnknown);
    this.#enabled ??= new Set(expand(this.#choice.features));
    return feature !== undefined && this.#enabled.has(feature);
  }

  explain(path: Path | string): Explanation {
    const snapshot = this.#snapshot;
    const { features, overrides } = this.#choice;
    return explain(snapshot.reader, { features, overrides }, path);
  }
}
