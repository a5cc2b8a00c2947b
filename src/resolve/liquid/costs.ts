import { isList, isRecord } from "../../model/json.js";
import { LIMITS } from "../../model/limits.js";
import { PastLimit } from "./budget.js";
import { plain, textOf } from "./values.js";

/** A filter of liquidjs can't be interrupted, so a call that would take too much is refused before it starts. */
type Check = (input: unknown, ...args: unknown[]) => void;

/** About as many characters as can be compared in the time of one render. */
const COMPARISONS = 1e9;

/** How often `part` occurs, counting no further than `most + 1`. */
function occurrences(text: string, part: string, step: number, most: number): number {
  if (part === "") return text.length;
  let count = 0;
  for (let at = text.indexOf(part); at >= 0 && count <= most; at = text.indexOf(part, at + step)) count++;
  return count;
}

/** Looking for a long part is slow only in a text that often holds the start or the end of that part. */
export function checkSearch(input: unknown, sought: unknown): void {
  const [text, part] = [textOf(input), textOf(sought)];
  if (text.length * part.length <= COMPARISONS) return;
  const most = COMPARISONS / part.length;
  if ([part.slice(0, 32), part.slice(-32)].some((end) => occurrences(text, end, 1, most) > most))
    throw new PastLimit("liquidMs");
}

/** For a filter that keeps something for each match, which takes many times the memory of the text. */
function cutsAt(pattern: RegExp): Check {
  return (input) => {
    const text = textOf(input);
    if (text.length <= LIMITS.values) return;
    const search = new RegExp(pattern, "g");
    for (let count = 1; search.test(text); count++) if (count > LIMITS.values) throw new PastLimit("values");
  };
}

const cutsAtArgument: Check = (input, separator) => {
  checkSearch(input, separator);
  const [text, part] = [textOf(input), textOf(separator)];
  if (text.length > LIMITS.values && occurrences(text, part, part.length, LIMITS.values) > LIMITS.values)
    throw new PastLimit("values");
};

/** Indentation and escapes can make JSON hundreds of times as long as the text in it. */
const checkJson: Check = (input, space) => {
  const indent = Math.min(10, typeof space === "string" ? space.length : Math.max(0, Number(space) || 0));
  let length = 0;
  const measure = (value: unknown, depth: number): void => {
    length += 1 + depth * indent;
    if (typeof value === "string") {
      for (let at = 0; at < value.length; at += 65_536)
        length += JSON.stringify(value.slice(at, at + 65_536)).length - 2;
    }
    if (length > LIMITS.stringLength) throw new PastLimit("stringLength");
    const children = isList(value) ? value : isRecord(value) ? Object.entries(value).flat() : [];
    for (const child of children) measure(child, depth + 1);
  };
  measure(input, 0);
};

const cutsWords = cutsAt(/\s+/);

const CHECKS: [names: string, check: Check][] = [
  ["escape escape_once xml_escape", cutsAt(/[&<>"']/)],
  ["url_encode cgi_escape uri_escape", cutsAt(/[^\w.~-]/)],
  ["url_decode", cutsAt(/[+%]/)],
  ["slugify", cutsAt(/[^A-Za-z0-9]/)],
  ["strip_html", cutsAt(/</)],
  ["newline_to_br strip_newlines", cutsAt(/\n/)],
  ["squish normalize_whitespace", cutsWords],
  ["base64_decode", cutsAt(/\s/)],
  ["number_of_words", cutsAt(/\s+|[\u3040-\ufaff]/)],
  ["truncatewords", (input, words) => Number(plain(words)) > LIMITS.values && cutsWords(input)],
  ["sample", (input) => isList(input) || cutsAtArgument(input, "")],
  ["split", (input, separator) => (separator === " " ? cutsWords(input) : cutsAtArgument(input, separator))],
  ["remove replace", cutsAtArgument],
  ["remove_first remove_last replace_first replace_last", checkSearch],
  ["date", (_, format) => cutsAt(/%/)(format)],
  ["json jsonify inspect", checkJson],
];

export const COST_CHECKS: ReadonlyMap<string, Check> = new Map(
  CHECKS.flatMap(([names, check]) => names.split(" ").map((name) => [name, check] as const)),
);
