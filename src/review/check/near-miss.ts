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

/** Keys such as `minItems` and `maxItems`, `fr-CA` and `fr-CH`, or `url` and `url2` are near on purpose. */
function isSibling(key: string, other: string): boolean {
  const unnumbered = (text: string): string => text.replace(/\d+/g, "");
  if (unnumbered(key) === unnumbered(other)) return true;
  const [mine, theirs] = [wordsOf(key), wordsOf(other)];
  if (mine.length !== theirs.length) return Math.min(key.length, other.length) < 4;
  return mine.some((word, index) => !isMistyped(word, theirs[index] as string));
}

/** The known key that this one is most likely a slip for, if any. */
export function nearMiss(key: string, known: readonly string[]): string | undefined {
  const near = known.filter((other) => nearest(key, [other], 2) !== undefined);
  return nearest(
    key,
    near.filter((other) => !isSibling(key, other)),
    2,
  );
}
