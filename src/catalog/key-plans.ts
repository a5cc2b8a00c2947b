import type { Layer } from "../model/layer.js";
import { type Interpolated, optionPathOf, placeholdersIn } from "../resolve/placeholder-syntax.js";
import type { Deciders, Say } from "./deciders.js";
import type { Experiment } from "./experiment.js";
import type { Feature } from "./feature.js";
import { expand } from "./imports.js";
import type { Rollout } from "./rollout.js";

/** Says which features are off for a request, whatever imports them. */
export interface Kills {
  isKilled(feature: Feature): boolean;
}

/** Up to this length, searching a list for repeats is quicker than making a Set. */
const SHORT_LIST = 16;

const NONE: readonly Feature[] = [];

/** What a read of one option key depends on. */
export class KeyPlan implements Say {
  /** By id, for each feature that affects the key: whether its own options do, and not only its imports'. */
  readonly #isSetter: (boolean | undefined)[] = [];
  /** By id, the expansion of one feature alone once it has been needed, or `null` if that is too long to keep. */
  readonly #expansions: (readonly Feature[] | null | undefined)[] = [];
  /** The features that affect the key, themselves or through their imports. */
  readonly features: readonly Feature[];
  readonly rollouts: readonly Rollout[];
  readonly experiments: readonly Experiment[];
  readonly hasKills: boolean;
  /** No rollout bears on the key, so a call that has only names gets just the features that it names. */
  readonly isPlain: boolean;

  constructor(
    readonly id: number,
    /** The key, and the keys that its placeholders lead to. */
    readonly keys: ReadonlySet<string>,
    setters: readonly Feature[],
    deciders: Deciders,
  ) {
    const reached = new Set(setters);
    for (const feature of reached) {
      this.#isSetter[feature.id] = false;
      for (const dependent of feature.dependents) reached.add(dependent);
    }
    for (const feature of setters) this.#isSetter[feature.id] = true;
    this.features = [...reached];
    const { rollouts, experiments, hasKills } = deciders.sayIn(this.features);
    this.rollouts = rollouts;
    this.experiments = experiments;
    this.hasKills = hasKills;
    this.isPlain = rollouts.length === 0 && !hasKills;
  }

  isAffectedBy(feature: Feature): boolean {
    return this.#isSetter[feature.id] !== undefined;
  }

  /**
   * Of the features that a selection stands for, those that affect the key, in the order that they apply.
   * `kills` is asked about imports only, so killed features must already be out of `selected`.
   */
  narrow(selected: readonly Feature[], kills?: Kills): readonly Feature[] {
    const isSetter = this.#isSetter;
    let amount = 0;
    let idBits = 0;
    for (let index = 0; index < selected.length; index++) {
      const feature = selected[index] as Feature;
      if (isSetter[feature.id] === undefined) continue;
      // A list without imports or repeats is its own expansion. `idBits` has a bit for each id so far, modulo 32,
      // so the list is searched for a repeat only when that bit is taken.
      const mayRepeat = (idBits & (1 << feature.id)) !== 0;
      if (feature.imports.length > 0 || (mayRepeat && selected.indexOf(feature) < index))
        return (kills ? undefined : this.#join(selected)) ?? this.#expand(selected, kills);
      idBits |= 1 << feature.id;
      amount++;
    }
    if (amount === selected.length) return selected;
    const affecting = new Array<Feature>(amount);
    for (let index = selected.length - 1; amount > 0; index--) {
      const feature = selected[index] as Feature;
      if (isSetter[feature.id] !== undefined) affecting[--amount] = feature;
    }
    return affecting;
  }

  #expand(selected: readonly Feature[], kills: Kills | undefined): Feature[] {
    const isSetter = this.#isSetter;
    const matters = (feature: Feature): boolean =>
      isSetter[feature.id] !== undefined && !kills?.isKilled(feature);
    return expand(selected, matters).filter(({ id }) => isSetter[id]);
  }

  /** `#expand` where nothing is killed, from each feature's own expansion. It gives up on a long result. */
  #join(selected: readonly Feature[]): Feature[] | undefined {
    const joined: Feature[] = [];
    for (let index = selected.length - 1; index >= 0; index--) {
      const own = this.#expansionOf(selected[index] as Feature);
      if (own === null || joined.length > SHORT_LIST) return undefined;
      for (let at = own.length - 1; at >= 0; at--) {
        const feature = own[at] as Feature;
        if (!joined.some((each) => each === feature)) joined.push(feature);
      }
    }
    return joined.reverse();
  }

  #expansionOf(feature: Feature): readonly Feature[] | null {
    if (!this.isAffectedBy(feature)) return NONE;
    if (this.#expansions[feature.id] === undefined) {
      const own = this.#expand([feature], undefined);
      this.#expansions[feature.id] = own.length > SHORT_LIST ? null : own;
    }
    return this.#expansions[feature.id] ?? null;
  }
}

interface KeyFacts {
  readonly id: number;
  readonly setters: Feature[];
  readonly refersTo: Set<string>;
}

/** The option keys that any layer defines. Plans are made on first use, as most services read only a few. */
export class KeyIndex {
  readonly #facts = new Map<string, KeyFacts>();
  /** By key. An object is quicker than a Map. */
  readonly #plans: Record<string, KeyPlan | undefined> = Object.create(null);
  readonly #featurePlans = new Map<Feature, KeyPlan>();
  #everything: KeyPlan | undefined;

  constructor(
    readonly features: readonly Feature[],
    defaults: readonly Layer[],
    interpolated: readonly Interpolated[],
    readonly deciders: Deciders,
  ) {
    for (const { options } of defaults) for (const key of Object.keys(options)) this.#factsOf(key);
    for (const feature of features) {
      for (const key of Object.keys(feature.layer.options)) this.#factsOf(key).setters.push(feature);
    }
    for (const { site, parts } of interpolated) {
      const { refersTo } = this.#factsOf(String(site.path[0]));
      for (const alternative of placeholdersIn(parts).flatMap(({ alternatives }) => alternatives)) {
        const key = optionPathOf(alternative)?.[0];
        if (key !== undefined) refersTo.add(key);
      }
    }
  }

  names(): string[] {
    return [...this.#facts.keys()];
  }

  has(key: string): boolean {
    return this.#facts.has(key);
  }

  /** The features whose own options hold a key. */
  setters(key: string): readonly Feature[] {
    return this.#facts.get(key)?.setters ?? [];
  }

  /** Whether any layer has a placeholder under a key that may name another option. */
  refersToOptions(key: string): boolean {
    return Boolean(this.#facts.get(key)?.refersTo.size);
  }

  plan(key: string): KeyPlan | undefined {
    return typeof key === "string" ? (this.#plans[key] ?? this.#makePlan(key)) : undefined;
  }

  /** The plan for a read of all keys at once. */
  planForAll(): KeyPlan {
    this.#everything ??= new KeyPlan(
      this.#facts.size,
      new Set(this.names()),
      this.features.filter(({ layer }) => Object.keys(layer.options).length > 0),
      this.deciders,
    );
    return this.#everything;
  }

  /** The plan for asking whether one feature is on, as if it alone set some key. Nothing is cached under it. */
  planForFeature(feature: Feature): KeyPlan {
    let plan = this.#featurePlans.get(feature);
    if (!plan) {
      plan = new KeyPlan(-1, new Set(), [feature], this.deciders);
      this.#featurePlans.set(feature, plan);
    }
    return plan;
  }

  #factsOf(key: string): KeyFacts {
    let facts = this.#facts.get(key);
    if (!facts) {
      facts = { id: this.#facts.size, setters: [], refersTo: new Set() };
      this.#facts.set(key, facts);
    }
    return facts;
  }

  #makePlan(key: string): KeyPlan | undefined {
    const facts = this.#facts.get(key);
    if (!facts) return undefined;
    const keys = new Set([key]);
    for (const each of keys) for (const other of this.#facts.get(each)?.refersTo ?? []) keys.add(other);
    const plan = new KeyPlan(
      facts.id,
      keys,
      [...keys].flatMap((each) => this.setters(each)),
      this.deciders,
    );
    this.#plans[key] = plan;
    return plan;
  }
}
