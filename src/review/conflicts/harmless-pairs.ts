import type { Catalog } from "../../catalog/catalog.js";
import type { Experiment, Variant } from "../../catalog/experiment.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";

/** A group, or an experiment outside any. An id falls into at most one of its variants. */
type Arena = string | Experiment;

/** A variant that turns a feature on, itself or through an import. */
interface Place {
  readonly variant: Variant;
  readonly arena: Arena;
}

function excludeEachOther(a: Place, b: Place): boolean {
  return a.arena === b.arena && a.variant !== b.variant;
}

/** The pairs of features whose order nobody has to choose. */
export class HarmlessPairs {
  readonly #places = new Map<Feature, Place[]>();
  readonly #members = new Map<Arena, Set<Feature>>();
  readonly #known = new Map<Feature, readonly Feature[]>();

  constructor({ experiments }: Catalog) {
    for (const experiment of experiments) {
      const arena = experiment.group?.name ?? experiment;
      const members = this.#members.get(arena) ?? new Set();
      this.#members.set(arena, members);
      for (const variant of experiment.variants) {
        for (const feature of expand(variant.features)) {
          members.add(feature);
          this.#places.set(feature, [...this.#placesOf(feature), { variant, arena }]);
        }
      }
    }
  }

  /** A feature's own imports, at any depth, and the features that experiments never assign along with it. */
  of(feature: Feature): readonly Feature[] {
    const others = this.#known.get(feature) ?? [...expand(feature.imports), ...this.#keptApartFrom(feature)];
    this.#known.set(feature, others);
    return others;
  }

  #placesOf(feature: Feature): readonly Place[] {
    return this.#places.get(feature) ?? [];
  }

  #keptApartFrom(feature: Feature): Feature[] {
    const mine = this.#placesOf(feature);
    const neighbours = mine[0] ? [...(this.#members.get(mine[0].arena) ?? [])] : [];
    return neighbours.filter((other) =>
      this.#placesOf(other).every((theirs) => mine.every((place) => excludeEachOther(place, theirs))),
    );
  }
}
