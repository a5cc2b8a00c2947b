import { characterAt, foldCharacter } from "./characters.js";

/** A name to look for, and what finding it means. */
export interface Wanted<Subject> {
  readonly name: string;
  readonly subject: Subject;
  /** It also counts as the start of a dotted path, as an option key does in "checkout.fast". */
  readonly startsPaths?: boolean;
}

export interface Sighting<Subject> {
  readonly subject: Subject;
  /** The index of the name in the text. */
  readonly at: number;
}

interface Node<Subject> {
  readonly next: Map<string, Node<Subject>>;
  readonly ends: Wanted<Subject>[];
}

const TYPOGRAPHIC = "“”„‘’‚«»‹›「」";
const CLOSERS: Readonly<Record<string, string>> = Object.freeze({ "(": ")", "[": "]", "{": "}", "<": ">" });

const OPENERS = [
  // Text of several lines, and C++'s R"(raw)".
  /(?:`|"""|''')\s+|"\(/,
  new RegExp(`["'\`${TYPOGRAPHIC}]`),
  /&(?:quot|apos|#0*3[49]|#x0*2[27]);|\\(?:u00|x)2[27]/,
  // Ruby's %w[a b], Elixir's ~s(a), Perl's qw(a b) and Lua's [[a]].
  /(?:[%~][qQwWisS]|\bq[qw]?)[([{<]\s*|\[\[/,
];

/** The characters that end what an opener starts. */
function closersOf(opener: string): string {
  if (opener === '"(') return ")";
  const mark = /^[&\\]/.test(opener) ? characterAt(opener, 0)[0] : (opener.trimEnd().at(-1) as string);
  return TYPOGRAPHIC.includes(mark) ? TYPOGRAPHIC : (CLOSERS[mark] ?? mark);
}

/**
 * Finds names that stand between quotes. It doesn't work out where strings start and end, which differs by language
 * and goes wrong at the first apostrophe in a comment. Any quote may open a name, so a mistake can't spread.
 */
export class QuotedNames<Subject> {
  readonly #root: Node<Subject> = { next: new Map(), ends: [] };
  readonly #opener = new RegExp(OPENERS.map(({ source }) => source).join("|"), "g");

  constructor(wanted: Iterable<Wanted<Subject>>) {
    for (const each of wanted) {
      let node = this.#root;
      for (const character of each.name) {
        for (const part of foldCharacter(character)) {
          if (!node.next.has(part)) node.next.set(part, { next: new Map(), ends: [] });
          node = node.next.get(part) as Node<Subject>;
        }
      }
      node.ends.push(each);
    }
  }

  /** In the order of the text. */
  findIn(text: string): Sighting<Subject>[] {
    const found: Sighting<Subject>[] = [];
    const opener = this.#opener;
    opener.lastIndex = 0;
    for (let match = opener.exec(text); match; match = opener.exec(text))
      this.#readList(text, opener.lastIndex, closersOf(match[0]), found);
    return found;
  }

  /** Reads one name, or a list such as "a, b" that holds nothing but names, up to a closing quote. */
  #readList(text: string, start: number, closers: string, found: Sighting<Subject>[]): void {
    const listed: Sighting<Subject>[] = [];
    for (let at: number | undefined = start; at !== undefined; ) {
      const first: number = at;
      let node: Node<Subject> | undefined = this.#root;
      let item: { ends: Wanted<Subject>[]; next: number } | undefined;
      while (node && at < text.length) {
        const [character, end] = characterAt(text, at);
        for (const part of foldCharacter(character)) node = node?.next.get(part);
        at = end;
        if (!node?.ends.length) continue;
        const after = characterAt(text, at)[0];
        let next: number = at;
        while (/[\s,]/.test(characterAt(text, next)[0])) next = characterAt(text, next)[1];
        const closer = characterAt(text, next)[0];
        const isClosed = closer !== "" && closers.includes(closer);
        if (isClosed) found.push(...listed);
        for (const { subject, startsPaths } of node.ends)
          if (isClosed || (startsPaths && after === ".")) found.push({ subject, at: first });
        if (!isClosed && next > at) item = { ends: node.ends, next };
      }
      for (const { subject } of item?.ends ?? []) listed.push({ subject, at: first });
      at = item?.next;
    }
  }
}
