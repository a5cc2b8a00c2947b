import type { Catalog } from "../../catalog/catalog.js";
import type { Experiment } from "../../catalog/experiment.js";
import type { Feature } from "../../catalog/feature.js";
import { compareText, foldName } from "../../model/text.js";
import { leavesOf } from "../../targeting/conditions.js";
import type { ConstraintType } from "../../targeting/constraint-types.js";
import type { Segment } from "../../targeting/segments.js";
import type { Environment } from "../life/reach.js";
import { ConditionFormulas, shuffleOf } from "./condition-formulas.js";
import { Decisions, type Moment } from "./decisions.js";
import { type Formula, Logic, NO } from "./formula.js";
import type { Shuffle, Trait } from "./traits.js";

export type Both<T> = readonly [before: T, after: T];

/** `map`, which keeps the type of a pair. */
export function both<T, R>([before, after]: Both<T>, convert: (side: T, index: 0 | 1) => R): Both<R> {
  return [convert(before, 0), convert(after, 1)];
}

/** Something that each request is in or out of. An experiment has an outcome for each variant, and the others one. */
export interface Subject {
  readonly kind: "feature" | "kill" | "segment" | "experiment";
  readonly name: string;
}

/** By name, the outcomes of a subject. A request has at most one. */
export type Outcomes = ReadonlyMap<string, Formula>;

function byName<T extends { readonly name: string }>(items: readonly T[]): ReadonlyMap<string, T> {
  return new Map(items.map((item) => [item.name, item]));
}

/** One revision's features, segments and experiments, by the exact names that a diff compares. */
export class Named {
  readonly features: ReadonlyMap<string, Feature>;
  readonly segments: ReadonlyMap<string, Segment>;
  readonly experiments: ReadonlyMap<string, Experiment>;

  constructor(readonly catalog: Catalog) {
    this.features = byName(catalog.features);
    this.segments = byName(catalog.segments.all);
    this.experiments = byName(catalog.experiments);
  }
}

/** What two revisions decide, in formulas that can be compared. */
export class Comparison {
  readonly logic: Logic = new Logic();
  readonly sides: Both<Named>;
  /** Every one that a provider of either revision could have. */
  readonly environments: readonly Environment[];
  readonly #timeless: Both<Decisions>;
  readonly #atMoments = new Map<string, Both<Decisions>>();

  constructor(
    catalogs: Both<Catalog>,
    readonly now: number,
  ) {
    this.sides = both(catalogs, (catalog) => new Named(catalog));
    const names = catalogs.flatMap(({ environments }) => environments);
    const unique = new Map(names.map((name) => [foldName(name), name]));
    this.environments = [...[...unique.values()].sort(compareText), undefined];
    this.#timeless = both(
      catalogs,
      (catalog) => new Decisions(catalog, new ConditionFormulas(this.logic, catalog.segments)),
    );
  }

  /** The names that either revision has, in order. */
  names(kind: "features" | "segments" | "experiments"): string[] {
    return [...new Set(this.sides.flatMap((side) => [...side[kind].keys()]))].sort(compareText);
  }

  outcomes({ kind, name }: Subject, moment?: Moment): Both<Outcomes> {
    return both(this.#decisionsAt(moment), (decisions, index) => {
      const { features, segments, experiments } = this.sides[index];
      if (kind === "experiment") {
        const experiment = experiments.get(name);
        return experiment ? decisions.variants(experiment) : new Map();
      }
      const [feature, segment] = [features.get(name), segments.get(name)];
      if (kind === "segment") return new Map([["", segment ? decisions.conditions.inSegment(segment) : NO]]);
      const question = kind === "kill" ? "killed" : "enabled";
      return new Map([["", feature ? decisions[question](feature) : NO]]);
    });
  }

  /** What a subject's own file splits ids by. */
  ownShuffles({ kind, name }: Subject): Both<Shuffle | undefined> {
    return both(this.sides, ({ catalog, features, segments, experiments }) => {
      const feature = kind === "feature" ? features.get(name) : undefined;
      const split =
        kind === "segment"
          ? segments.get(name)?.split
          : kind === "experiment"
            ? experiments.get(name)
            : feature && catalog.deciders.rolloutOf(feature);
      return split && shuffleOf(split);
    });
  }

  /** Whether both revisions have what a trait names, and mean different things by it. */
  isAmbiguous(trait: Trait): boolean {
    const differs = <T>(
      find: (side: Named) => T | undefined,
      ask: (decisions: Decisions, found: T) => Formula,
    ): boolean => {
      const [old, current] = both(this.sides, find);
      const [before, after] = this.#timeless;
      return old !== undefined && current !== undefined && ask(before, old) !== ask(after, current);
    };
    if ("conditions" in trait) {
      return leavesOf(trait.conditions, []).some(({ leaf: { segment } }) =>
        differs(
          ({ catalog }) => (typeof segment === "string" ? catalog.segments.find(segment) : undefined),
          ({ conditions }, found) => conditions.inSegment(found),
        ),
      );
    }
    if ("experiment" in trait) {
      return differs(
        ({ experiments }) => experiments.get(trait.experiment),
        (decisions, found) => decisions.inVariants(found, trait.variants),
      );
    }
    if (!("feature" in trait) || trait.is === "requested") return false;
    return differs(
      ({ features }) => features.get(trait.feature),
      (decisions, found) => (trait.is === "enabled" ? decisions.enabled(found) : decisions.required(found)),
    );
  }

  /** What `_constraints` declares for a pointer. */
  typesOf(pointer: string): Both<ConstraintType | undefined> {
    return both(this.sides, ({ catalog }) => catalog.pointers.declared.get(pointer)?.type);
  }

  #decisionsAt(moment: Moment | undefined): Both<Decisions> {
    if (!moment) return this.#timeless;
    const key = JSON.stringify([moment.environment, moment.now]);
    const decisions =
      this.#atMoments.get(key) ??
      both(this.#timeless, ({ catalog, conditions }) => new Decisions(catalog, conditions, moment));
    this.#atMoments.set(key, decisions);
    return decisions;
  }
}

/** Whether every request surely has the same outcome on both sides. */
export function areAlike([before, after]: Both<Outcomes>): boolean {
  const agrees = (one: Outcomes, other: Outcomes): boolean =>
    [...one].every(([name, formula]) => formula === (other.get(name) ?? NO));
  return agrees(before, after) && agrees(after, before);
}

export function formulasOf(sides: readonly Outcomes[]): Formula[] {
  return sides.flatMap((outcomes) => [...outcomes.values()]);
}
