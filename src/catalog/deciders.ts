import type { Exclusion, Experiment, Variant } from "./experiment.js";
import type { Feature } from "./feature.js";
import { expand } from "./imports.js";
import { Memo } from "./memo.js";
import type { Rollout } from "./rollout.js";

/** The rollouts and experiments that have a say in some features. */
export interface Say {
  /** Those with rules, in the order of their features' names. */
  readonly rollouts: readonly Rollout[];
  /** In the order of their names. They include those that decide a feature which a rule requires. */
  readonly experiments: readonly Experiment[];
  readonly hasKills: boolean;
}

const NO_EXPERIMENTS: readonly Experiment[] = [];

/** Finds the rollouts and experiments that decide a feature. */
export class Deciders {
  /** Every instant at which a decision may change, in order. */
  readonly instants: readonly number[];
  /** By feature id, whether a kill applies, and whether a rule gives the feature. */
  readonly killed: Memo<boolean>;
  readonly rolledOut: Memo<boolean>;
  /** By experiment id. */
  readonly outcomes: Memo<Variant | Exclusion>;
  /** By feature id. */
  readonly #rollouts: (Rollout | undefined)[];
  readonly #experiments = new Map<Feature, Experiment[]>();
  readonly #byName: ReadonlyMap<string, Experiment>;
  readonly #killable: readonly (readonly Feature[])[];
  #askers = 0;

  constructor(rollouts: readonly Rollout[], experiments: readonly Experiment[]) {
    this.#rollouts = Array.from({ length: (rollouts.at(-1)?.feature.id ?? -1) + 1 });
    for (const rollout of rollouts) this.#rollouts[rollout.feature.id] = rollout;
    this.killed = new Memo(this.#rollouts.length);
    this.rolledOut = new Memo(this.#rollouts.length);
    this.outcomes = new Memo(experiments.length);
    for (const experiment of experiments) {
      for (const feature of experiment.features)
        this.#experiments.set(feature, [...this.experimentsOf(feature), experiment]);
    }
    this.#byName = new Map(experiments.map((experiment) => [experiment.name, experiment]));
    this.#killable = experiments.map(({ features }) =>
      expand(features).filter((each) => this.hasKills(each)),
    );
    const rules = rollouts.flatMap((rollout) => rollout.rules);
    const instants = [
      ...[...rules, ...rollouts.flatMap(({ kills }) => kills), ...experiments].flatMap(({ from, until }) => [
        from,
        until,
      ]),
      ...rules.flatMap(({ ramp }) => ramp.map(({ from }) => from)),
    ];
    this.instants = [...new Set(instants.filter(Number.isFinite))].sort((a, b) => a - b);
  }

  /** A number that no other request has, for the memos. */
  nextAsker(): number {
    return ++this.#askers;
  }

  rolloutOf(feature: Feature): Rollout | undefined {
    return this.#rollouts[feature.id];
  }

  /** The experiments that have a variant which names the feature. */
  experimentsOf(feature: Feature): readonly Experiment[] {
    return this.#experiments.get(feature) ?? NO_EXPERIMENTS;
  }

  experimentNamed(name: string): Experiment | undefined {
    return this.#byName.get(name);
  }

  hasKills(feature: Feature): boolean {
    return Boolean(this.rolloutOf(feature)?.kills.length);
  }

  /** The features with kills that an experiment's variants would bring, themselves or through imports. */
  killableIn(experiment: Experiment): readonly Feature[] {
    return this.#killable[experiment.id] as readonly Feature[];
  }

  sayIn(features: readonly Feature[]): Say {
    const rollouts = features.flatMap((feature) => this.rolloutOf(feature) ?? []);
    const reached = new Set(features);
    for (const feature of reached) {
      for (const { requires } of this.rolloutOf(feature)?.rules ?? [])
        for (const each of requires) reached.add(each);
    }
    const experiments = new Set([...reached].flatMap((feature) => this.experimentsOf(feature)));
    return {
      rollouts: rollouts.filter(({ rules }) => rules.length > 0).sort((a, b) => a.feature.id - b.feature.id),
      experiments: [...experiments].sort((a, b) => a.id - b.id),
      hasKills: rollouts.some(({ kills }) => kills.length > 0),
    };
  }
}
