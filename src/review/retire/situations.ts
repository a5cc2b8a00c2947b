import type { Catalog } from "../../catalog/catalog.js";
import type { Experiment } from "../../catalog/experiment.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { quote } from "../../model/text.js";
import { includesEnvironment } from "../../targeting/criteria.js";
import { type Environment, isKilledForAll, killReaches } from "../life/reach.js";
import { Standing } from "../life/standing.js";
import type { Task } from "./new-data.js";
import { overlap } from "./written-options.js";

/** One way in which some requests, and not all, get features. */
interface Cause {
  readonly kind: "rollout" | "experiment" | "request";
  readonly features: readonly Feature[];
  readonly experiment?: Experiment;
  /** Its index among the experiment's variants. */
  readonly variant?: number;
  readonly words: string;
}

/** What some request may get. */
export interface Situation {
  readonly causes: readonly Cause[];
  /** A feature with a kill that matches this request and not every request. */
  readonly killed?: Feature;
}

/** Where features stand in one environment, or for a provider with none. */
export function standingIn(catalog: Catalog, environment: Environment, now: number): Standing {
  return new Standing({ ...catalog, environments: environment === undefined ? [] : [environment] }, now);
}

/**
 * The situations to compare in one environment. Any set of rollouts may be on for somebody, which is too many to try.
 * But a value that differs has one feature that set it before and one that sets it afterwards, and it still differs
 * with only the two causes that brought those. So pairs are enough.
 */
export class Situations {
  readonly #always: readonly Feature[];
  readonly #never: ReadonlySet<Feature>;
  readonly #causes: readonly Cause[];
  /** The causes whose place, before or after the feature, can matter. */
  readonly #rivals: readonly Cause[];
  /** The causes that apply the feature, or one of its imports, at a place of their own. */
  readonly #bringers: ReadonlySet<Cause>;
  readonly #killable: readonly Feature[];

  constructor({ catalog, feature, action }: Task, environment: Environment, now: number) {
    const standing = standingIn(catalog, environment, now);
    const others = catalog.features.filter((each) => each !== feature);
    const finished = others.filter((each) => standing.isFinished(each));
    const times = [now, ...catalog.deciders.instants.filter((time) => time > now)];
    const withKills = (action === "drop" ? catalog.features : others).filter((each) =>
      catalog.deciders
        .rolloutOf(each)
        ?.kills.some((kill) => kill.until > now && killReaches(kill, environment)),
    );
    this.#always = action === "adopt" ? [...finished, feature] : finished;
    this.#never = new Set(
      withKills.filter((each) => times.every((time) => isKilledForAll(catalog, each, environment, time))),
    );

    const canBeOn = (required: Feature): boolean => action === "adopt" || required !== feature;
    const partial = others.filter(
      (each) => !standing.isFinished(each) && standing.canBeRolledOut(each, { canBeOn }),
    );
    const experiments = catalog.experiments.filter(
      (each) => standing.canAssign(each) && includesEnvironment(each.environments, environment),
    );
    this.#causes = [
      ...partial.map(
        (each): Cause => ({ kind: "rollout", features: [each], words: `${quote(each.name)} rolled out` }),
      ),
      ...experiments.flatMap((experiment) =>
        experiment.variants.map(({ assignment, features }, variant): Cause => {
          const words = `the variant ${quote(assignment.variant)} of ${quote(experiment.name)}`;
          return { kind: "experiment", features, experiment, variant, words };
        }),
      ),
      ...others.map(
        (each): Cause => ({ kind: "request", features: [each], words: `${quote(each.name)} requested` }),
      ),
    ];
    const moved = expand([feature]);
    const contends = (each: Feature): boolean =>
      moved.includes(each) || moved.some(({ parts }) => overlap(parts.options, each.parts.options));
    this.#rivals = this.#causes.filter(({ features }) => expand(features).some(contends));
    this.#bringers = new Set(
      this.#rivals.filter(({ features }) => expand(features).some((each) => moved.includes(each))),
    );
    this.#killable = withKills.filter(
      (each) => !this.#never.has(each) && each.dependents.length > 0 && expand([each]).some(contends),
    );
  }

  /** With no cause, with each, and with each pair that has at most one requested feature. Simpler ones come first. */
  *all(): Iterable<Situation> {
    for (const killed of [undefined, ...this.#killable]) {
      yield { causes: [], killed };
      for (const cause of killed ? this.#rivals : this.#causes) yield { causes: [cause], killed };
      for (const [index, first] of this.#rivals.entries()) {
        if (first.kind === "request") break;
        for (const second of this.#rivals.slice(index + 1))
          if (this.#canMatter(first, second)) yield { causes: [first, second], killed };
      }
    }
  }

  /** Two requested features, of which the second brings the retired feature or its imports. Code may never do that. */
  *requestedPairs(): Iterable<Situation> {
    const requests = this.#rivals.filter(({ kind }) => kind === "request");
    for (const second of requests.filter((each) => this.#bringers.has(each)))
      for (const first of requests) if (first !== second) yield { causes: [first, second] };
  }

  /** The features that are on in their own right, in the order that they apply. */
  selectedIn({ causes }: Situation): Feature[] {
    const of = (isRollout: boolean): Feature[] =>
      causes.filter(({ kind }) => (kind === "rollout") === isRollout).flatMap(({ features }) => features);
    return [...[...this.#always, ...of(true)].sort((a, b) => a.id - b.id), ...of(false)];
  }

  isKilledIn({ killed }: Situation, feature: Feature): boolean {
    return feature === killed || this.#never.has(feature);
  }

  /** Only the feature and its imports change places, so a pair in which neither cause brings them shows nothing new. */
  #canMatter(first: Cause, second: Cause): boolean {
    const areAlternatives = first.experiment !== undefined && first.experiment === second.experiment;
    return !areAlternatives && (this.#bringers.has(first) || this.#bringers.has(second));
  }
}
