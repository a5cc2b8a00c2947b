import { distance } from "fastest-levenshtein";
import { isAnagram, nearest } from "../../model/text.js";

/** `maxRetry_count2` gives `max`, `retry`, `count` and `2`. */
function wordsOf(key: string): string[] {
  const words = key.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?[^\p{Lu}\p{N}\p{P}\p{Z}]+|\p{N}+/gu) ?? [];
  return words.map((word) => word.toLowerCase());
}

/** A word is mistyped by having its letters out of order, or few of them wrong. */
function isMistyped(word: string, meant: string): boolean {
  const length = Math.max(word.length, meant.length);
  return (length > 3 && isAnagram(word, meant)) || distance(word, meant) * 3 < length;
}

/** Keys such as `minItems` and `maxItems`, or `fr-CA` and `fr-CH`, are near on purpose. */
function isSibling(key: string, other: string): boolean {
  const [mine, theirs] = [wordsOf(key), wordsOf(other)];
  if (mine.length !== theirs.length) return Math.min(key.length, other.length) < 4;
  return mine.some((word, index) => !isMistyped(word, theirs[index] as string));
}

const MOST_EDITS = 2;

interface Known {
  readonly key: string;
  readonly index: number;
  /** The same for keys that differ only by numbers, such as `url` and `url2`, which are never slips. */
  readonly family: number;
}

function unnumbered(key: string): string {
  return key.replace(/\d+/g, "");
}

function padded(key: string): string {
  return `^${key.toLowerCase()}$`;
}

/** The keys of one object. Thousands of features may each ask about one, so a question doesn't try them all. */
export class KnownKeys {
  readonly #all: readonly Known[];
  readonly #families = new Map<string, number>();
  /** For each size of piece, the keys that hold each piece of text. */
  readonly #holders = new Map<number, Map<string, Known[]>>();

  constructor(keys: readonly string[]) {
    this.#all = keys.map((key, index) => {
      const family = this.#families.get(unnumbered(key)) ?? index;
      this.#families.set(unnumbered(key), family);
      return { key, index, family };
    });
  }

  /** The known key that this one is most likely a slip for, if any. */
  nearMiss(key: string, isRuledOut: (known: string) => boolean = () => false): string | undefined {
    const family = this.#families.get(unnumbered(key));
    const near: Known[] = [];
    for (const candidates of this.#candidates(key)) {
      for (const other of candidates)
        if (other.family !== family && nearest(key, [other.key], MOST_EDITS) !== undefined) near.push(other);
    }
    const keys = near.sort((a, b) => a.index - b.index).map((other) => other.key);
    return nearest(
      key,
      keys.filter((other) => !isRuledOut(other) && !isSibling(key, other)),
      MOST_EDITS,
    );
  }

  /** Two edits leave one of any three pieces of a key whole, so only the holders of its three rarest can be near. */
  #candidates(key: string): (readonly Known[])[] {
    const text = padded(key);
    const size = text.length < 20 ? 2 : 3;
    const holders = this.#holdersOf(size);
    const lists: Known[][] = [];
    for (let end = text.length; end >= size; end -= size)
      lists.push(holders.get(text.slice(end - size, end)) ?? []);
    if (lists.length <= MOST_EDITS) return [this.#all];
    return lists.sort((a, b) => a.length - b.length).slice(0, MOST_EDITS + 1);
  }

  #holdersOf(size: number): Map<string, Known[]> {
    let holders = this.#holders.get(size);
    if (holders) return holders;
    holders = new Map();
    this.#holders.set(size, holders);
    for (const known of this.#all) {
      const text = padded(known.key);
      for (let end = size; end <= text.length; end++) {
        const piece = text.slice(end - size, end);
        const list = holders.get(piece) ?? [];
        holders.set(piece, list);
        if (list.at(-1) !== known) list.push(known);
      }
    }
    return holders;
  }
}
