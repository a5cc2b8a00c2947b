import { expand } from "../catalog/imports.js";
import type { Catalog, Experiment, Feature, Variant } from "../catalog/model.js";

/** A variant that turns a feature on. Of the variants that share an `arena`, an id is in one at most. */
interface Place {
  readonly variant: Variant;
  readonly arena: string | Experiment;
}

/** The pairs of features whose order nobody has to choose. */
export class Exemptions {
  readonly #places = new Map<Feature, Place[]>();
  readonly #arenas = new Map<Place["arena"], Feature[]>();
  readonly #known = new Map<Feature, readonly Feature[]>();

  constructor({ experiments }: Catalog) {
    for (const experiment of experiments) {
      const arena = experiment.group?.name ?? experiment;
      this.#arenas.set(arena, [
        ...(this.#arenas.get(arena) ?? []),
        ...experiment.variants.flatMap(({ features }) => features),
      ]);
      for (const variant of experiment.variants) {
        for (const feature of variant.features)
          this.#places.set(feature, [...(this.#places.get(feature) ?? []), { variant, arena }]);
      }
    }
  }

  /** A feature's own imports, at any depth, and the features that experiments never assign along with it. */
  of(feature: Feature): readonly Feature[] {
    if (!this.#known.has(feature))
      this.#known.set(feature, [...expand(feature.imports), ...this.#keptApartFrom(feature)]);
    return this.#known.get(feature) as readonly Feature[];
  }

  #keptApartFrom(feature: Feature): Feature[] {
    const mine = this.#places.get(feature) ?? [];
    const excludesMine = (theirs: Place): boolean =>
      mine.every(({ variant, arena }) => arena === theirs.arena && variant !== theirs.variant);
    const neighbours = (mine[0] && this.#arenas.get(mine[0].arena)) ?? [];
    return neighbours.filter((other) => this.#places.get(other)?.every(excludesMine));
  }
}
