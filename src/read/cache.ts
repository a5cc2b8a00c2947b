import { LRUCache } from "lru-cache";
import type { Feature } from "../catalog/feature.js";
import type { KeyPlan } from "../catalog/key-plans.js";
import type { Json } from "../model/json.js";
import type { Checker } from "./schemas.js";

export type CacheLimits = false | { readonly max: number; readonly ttl?: number };

export interface CacheStats {
  readonly hits: number;
  readonly misses: number;
  readonly size: number;
}

/** The resolved value of one key under the features that affect it. */
export interface Entry {
  /** The id of the key's plan. With ids alone, an entry keeps no catalog alive. */
  readonly plan: number;
  readonly features: readonly number[];
  readonly value: Json | undefined;
  /** What a read returns under the configured schema, once that has been worked out. */
  output: unknown;
  /** The same for the schemas of single calls. */
  outputs: WeakMap<Checker, unknown> | undefined;
}

/** Stands for an entry's `output` until there is one, as a schema may well return `undefined`. */
export const PENDING = Symbol("pending");

/** Kept by the provider, so that they run on across reloads. */
export interface Counters {
  hits: number;
  misses: number;
}

/** V8 keeps integers of this size unboxed on every platform. */
const SMALL_INTEGER = 0x3fff_ffff;

function hashOf(plan: KeyPlan, features: readonly Feature[]): number {
  let hash = Math.imul(plan.id + 1, 0x9e37_79b1);
  for (let index = 0; index < features.length; index++) {
    hash = Math.imul(hash ^ (hash >>> 15) ^ (features[index] as Feature).id, 0x85eb_ca6b) + 1;
  }
  return (hash ^ (hash >>> 15)) & SMALL_INTEGER;
}

function isFor(entry: Entry, plan: KeyPlan, features: readonly Feature[]): boolean {
  if (entry.plan !== plan.id || entry.features.length !== features.length) return false;
  for (let index = 0; index < features.length; index++) {
    if (entry.features[index] !== (features[index] as Feature).id) return false;
  }
  return true;
}

/** Keyed by an integer hash, so that a hit builds no string. Entries whose hashes collide take the next key. */
export class EntryCache {
  #entries: LRUCache<number, Entry> | undefined;

  constructor(
    settings: CacheLimits,
    readonly counters: Counters,
  ) {
    this.#entries = settings ? new LRUCache(settings) : undefined;
  }

  get size(): number {
    return this.#entries?.size ?? 0;
  }

  get(plan: KeyPlan, features: readonly Feature[]): Entry | undefined {
    for (let key = hashOf(plan, features); ; key++) {
      const entry = this.#entries?.get(key);
      if (entry === undefined) {
        this.counters.misses++;
        return undefined;
      }
      if (isFor(entry, plan, features)) {
        this.counters.hits++;
        return entry;
      }
    }
  }

  add(plan: KeyPlan, features: readonly Feature[], value: Json | undefined): Entry {
    const entry = {
      plan: plan.id,
      features: features.map(({ id }) => id),
      value,
      output: PENDING,
      outputs: undefined,
    };
    let key = hashOf(plan, features);
    while (this.#entries?.has(key)) key++;
    this.#entries?.set(key, entry);
    return entry;
  }

  /** Carries on with the entries of a catalog that has the same content, and so the same ids. */
  takeOver(earlier: EntryCache): void {
    this.#entries = earlier.#entries;
  }
}
