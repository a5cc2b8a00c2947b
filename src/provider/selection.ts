import { assign } from "../catalog/experiments.js";
import { expand } from "../catalog/imports.js";
import type { Assignment, Feature, Variant } from "../catalog/model.js";
import { failure } from "../model/error.js";
import type { Layer } from "../model/layer.js";
import type { Path } from "../model/path.js";
import { type Explanation, explain } from "./explain.js";
import { checkOptions, lookUp, passing, SCHEMA_OPTION } from "./request.js";
import { namesOf, type Snapshot } from "./snapshot.js";
import type { RequestOptions, Schema } from "./types.js";

/** A request, settled against one revision. */
export interface Choice {
  readonly snapshot: Snapshot;
  readonly features: readonly Feature[];
  readonly overrides: Layer | undefined;
  /** `undefined` if experiments weren't asked for. */
  readonly variants: readonly Variant[] | undefined;
  /** Whether conditions were evaluated. */
  readonly isConstrained: boolean;
}

export function choose(
  snapshot: Snapshot,
  requested: readonly Feature[],
  overrides: Layer | undefined,
  options: RequestOptions | undefined,
): Choice {
  const constraints = options?.constraints ?? undefined;
  const variants = options?.experiments ? assign(snapshot.catalog.experiments, constraints) : undefined;
  const all = variants ? [...variants.flatMap(({ features }) => features), ...requested] : requested;
  return {
    snapshot,
    features: passing(all, constraints),
    overrides,
    variants,
    isConstrained: constraints !== undefined,
  };
}

/** The implementation of `Selection`, which documents it. Making one only stores its choice. */
export class PinnedSelection {
  readonly #choice: Choice;
  #names: readonly string[] | undefined;
  #enabled: ReadonlySet<Feature> | undefined;

  constructor(choice: Choice) {
    this.#choice = choice;
  }

  /** Whether this is a selection of the provider that `snapshot` belongs to, at any revision. */
  static isFrom(value: unknown, snapshot: Snapshot): value is PinnedSelection {
    return (
      value instanceof PinnedSelection && value.#choice.snapshot.configuration === snapshot.configuration
    );
  }

  /** For our own integrations and commands. */
  static choiceOf(selection: PinnedSelection): Choice {
    return selection.#choice;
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
    return this.#choice.snapshot.revision;
  }

  getOptions(key: string, options?: { readonly schema?: Schema }): unknown {
    const { snapshot, features, overrides } = this.#choice;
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
    const { snapshot, features, overrides } = this.#choice;
    return snapshot.reader.readAll(features, overrides);
  }

  isEnabled(name: string): boolean {
    const { catalog, configuration } = this.#choice.snapshot;
    const [feature] = lookUp(catalog, [name], configuration.ignoresUnknown);
    this.#enabled ??= new Set(expand(this.#choice.features));
    return feature !== undefined && this.#enabled.has(feature);
  }

  explain(path: Path | string): Explanation {
    const { snapshot, features, overrides } = this.#choice;
    return explain(snapshot.reader, { features, overrides }, path);
  }
}
