import { distance } from "fastest-levenshtein";
import { clip } from "./display.js";

/** Names match without regard to case or Unicode normal form. */
export function foldName(name: string): string {
  if (/^[ -~]*$/.test(name)) return name.toLowerCase();
  // Normalising sorts each run of marks in quadratic time. As in Unicode's stream-safe format, a joiner ends a run
  // that is longer than any language has.
  const safe = name.replace(/\p{M}{30}(?=\p{M})/gu, "$&\u034F");
  // Going through upper case also joins the letters with two lower-case forms, such as σ and ς.
  return safe.normalize("NFD").toUpperCase().toLowerCase().normalize("NFC");
}

/** Code point order, which is the same in every locale. `<` alone puts emoji before U+E000 to U+FFFF. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let index = 0; index < length; index++) {
    if (a.charCodeAt(index) !== b.charCodeAt(index)) {
      return (a.codePointAt(index) as number) - (b.codePointAt(index) as number);
    }
  }
  return a.length - b.length;
}

export function sortedByKey<T>(entries: Iterable<readonly [string, T]>): (readonly [string, T])[] {
  return [...entries].sort(([a], [b]) => compareText(a, b));
}

export function isAnagram(a: string, b: string): boolean {
  return [...a].sort().join("") === [...b].sort().join("");
}

/** Users' text inside a message: quoted, escaped and of bounded length. */
export function quote(text: string): string {
  return JSON.stringify(clip(text));
}

/** The candidate closest to `word`, ignoring case, if one is within `edits` of it. */
export function nearest(
  word: string,
  candidates: Iterable<string>,
  edits: number = Math.min(8, Math.max(2, Math.floor(word.length / 3))),
): string | undefined {
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let least = edits + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const away = distance(wanted, candidate.toLowerCase());
    if (away < least) [best, least] = [candidate, away];
  }
  return best;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const match = nearest(word, candidates);
  return match === undefined ? undefined : `Did you mean ${quote(match)}?`;
}

/** Milliseconds since the epoch for an ISO 8601 date or date-time. Without an offset it is UTC everywhere. */
export function parseIsoDate(text: string): number | undefined {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/i.exec(text);
  if (!match) return undefined;
  const [, day, time = "00:00", zone = "Z"] = match;
  const value = Date.parse(`${day}T${time}${zone}`);
  // Date.parse rolls February 30 over into March.
  const exists = !Number.isNaN(value) && new Date(`${day}T00:00Z`).toISOString().startsWith(day as string);
  return exists ? value : undefined;
}

/** Strictly decimal: `Number` alone would take "", "0x10" and "Infinity", and round a long integer. */
export function parseNumber(text: string): number | undefined {
  const digits = text.trim();
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(digits)) return undefined;
  // Adding zero turns -0 into 0, as it is in a file.
  const value = Number(digits) + 0;
  if (!Number.isFinite(value)) return undefined;
  return /^[+-]?\d+$/.test(digits) && BigInt(digits) !== BigInt(value) ? undefined : value;
}

/** Text for comparing without regard to case. Unlike a name, it may be cut anywhere, so no letter has a final form. */
export function foldCase(text: string): string {
  return foldName(text).replaceAll("ς", "σ");
}
