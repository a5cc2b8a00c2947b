import { LRUCache } from "lru-cache";
import type { Feature } from "../catalog/feature.js";
import type { KeyPlan } from "../catalog/key-plans.js";
import type { Json } from "../model/json.js";
import type { Checker } from "./schemas.js";
import { unsharedBytes } from "./unshared-bytes.js";

export type CacheLimits = false | { readonly max: number; readonly maxBytes: number; readonly ttl?: number };

export interface CacheStats {
  readonly hits: number;
  readonly misses: number;
  readonly size: number;
  /** An estimate of the memory that the entries hold, apart from what they share with the loaded files. */
  readonly bytes: number;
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
  /** Its key in the cache. */
  readonly key: number;
  bytes: number;
  /** How many outputs `bytes` includes. */
  counted: number;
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

/** The entry itself, and its place in the cache. */
const ENTRY_BYTES = 200;

/** The size of the table of shortcuts, which is a power of two. */
const SHORTCUTS = 2048;

/** A schema that is made anew for each call leaves outputs that are soon collected, and so mustn't add up. */
const MOST_COUNTED_OUTPUTS = 8;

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
  /**
   * By the low bits of its hash, the entry that was found last. A hit here is quicker, as it doesn't tell the LRU
   * cache. So there is no table if entries can expire, and it is dropped for good once the cache is half full, before
   * the order of use starts to decide what is evicted.
   */
  #shortcuts: (Entry | undefined)[] | undefined;

  constructor(
    settings: CacheLimits,
    readonly counters: Counters,
  ) {
    this.#entries = settings
      ? new LRUCache({ max: settings.max, maxSize: settings.maxBytes, ttl: settings.ttl })
      : undefined;
    if (settings && !settings.ttl) this.#shortcuts = new Array(SHORTCUTS).fill(undefined);
  }

  get size(): number {
    return this.#entries?.size ?? 0;
  }

  get bytes(): number {
    return this.#entries?.calculatedSize ?? 0;
  }

  get(plan: KeyPlan, features: readonly Feature[]): Entry | undefined {
    const hash = hashOf(plan, features);
    const last = this.#shortcuts?.[hash & (SHORTCUTS - 1)];
    if (last === undefined || !isFor(last, plan, features)) return this.#search(hash, plan, features);
    this.counters.hits++;
    return last;
  }

  #search(hash: number, plan: KeyPlan, features: readonly Feature[]): Entry | undefined {
    for (let key = hash; ; key++) {
      const entry = this.#entries?.get(key);
      if (entry === undefined) {
        this.counters.misses++;
        return undefined;
      }
      if (isFor(entry, plan, features)) {
        this.counters.hits++;
        if (this.#shortcuts) this.#shortcuts[hash & (SHORTCUTS - 1)] = entry;
        return entry;
      }
    }
  }

  /** `measure` gives the bytes that only this value holds. A value too large for the cache isn't kept. */
  add(plan: KeyPlan, features: readonly Feature[], value: Json | undefined, measure: () => number): Entry {
    const entries = this.#entries;
    let key = hashOf(plan, features);
    while (entries?.has(key)) key++;
    const entry = {
      plan: plan.id,
      features: features.map(({ id }) => id),
      value,
      output: PENDING,
      outputs: undefined,
      key,
      bytes: entries ? ENTRY_BYTES + 8 * features.length + measure() : 0,
      counted: 0,
    };
    if (entries) this.#store(entries, entry);
    return entry;
  }

  /** Counts a schema's output, which an entry now holds beside its value. */
  count(entry: Entry, output: unknown): void {
    const entries = this.#entries;
    const { key, value } = entry;
    if (output === value || entries?.peek(key) !== entry || entry.counted++ >= MOST_COUNTED_OUTPUTS) return;
    entry.bytes += unsharedBytes(output, [value], new Set());
    const ttl = entries.ttl && Math.max(1, Math.floor(entries.getRemainingTTL(key)));
    // lru-cache takes a new size only with a new value.
    entries.delete(key);
    this.#store(entries, entry, ttl);
    // An entry that has outgrown the whole cache isn't stored again, and a shortcut would keep it alive.
    if (!entries.has(key)) this.#shortcuts?.fill(undefined);
  }

  /** Carries on with the entries of a catalog that has the same content, and so the same ids. */
  takeOver(earlier: EntryCache): void {
    this.#entries = earlier.#entries;
    this.#shortcuts = earlier.#shortcuts;
  }

  #store(entries: LRUCache<number, Entry>, entry: Entry, ttl?: number): void {
    entries.set(entry.key, entry, { size: entry.bytes, ttl });
    const isRoomy = entries.size < entries.max / 2 && entries.calculatedSize < entries.maxSize / 2;
    if (!isRoomy) this.#shortcuts = undefined;
  }
}
