import { expand } from "../catalog/imports.js";
import type { Feature } from "../catalog/model.js";
import type { Layer } from "../model/layer.js";
import { checkOptions, lookUp, SCHEMA_OPTION } from "./request.js";
import { namesOf, type Snapshot } from "./snapshot.js";
import type { Schema } from "./types.js";

/** The implementation of `Selection`, which documents it. Making one only stores its arguments. */
export class PinnedSelection {
  readonly #snapshot: Snapshot;
  readonly #selected: readonly Feature[];
  readonly #overrides: Layer | undefined;
  #names: readonly string[] | undefined;
  #enabled: ReadonlySet<Feature> | undefined;

  constructor(snapshot: Snapshot, selected: readonly Feature[], overrides: Layer | undefined) {
    this.#snapshot = snapshot;
    this.#selected = selected;
    this.#overrides = overrides;
  }

  /** Whether this is a selection of the provider that `snapshot` belongs to, at any revision. */
  static isFrom(value: unknown, snapshot: Snapshot): value is PinnedSelection {
    return value instanceof PinnedSelection && value.#snapshot.configuration === snapshot.configuration;
  }

  get features(): readonly string[] {
    // A feature that is named twice applies at its last place.
    this.#names ??= namesOf([...new Set(this.#selected.toReversed())].reverse());
    return this.#names;
  }

  get revision(): string {
    return this.#snapshot.revision;
  }

  getOptions(key: string, options?: { readonly schema?: Schema }): unknown {
    const { reader, configuration } = this.#snapshot;
    if (options !== undefined) checkOptions(options, SCHEMA_OPTION);
    const checker = options?.schema && configuration.checkers.of(options.schema, key);
    return reader.read(key, this.#selected, this.#overrides, checker);
  }

  getAllOptions(): unknown {
    return this.#snapshot.reader.readAll(this.#selected, this.#overrides);
  }

  isEnabled(name: string): boolean {
    const { catalog, configuration } = this.#snapshot;
    const [feature] = lookUp(catalog, [name], configuration.ignoresUnknown);
    this.#enabled ??= new Set(expand(this.#selected));
    return feature !== undefined && this.#enabled.has(feature);
  }
}
