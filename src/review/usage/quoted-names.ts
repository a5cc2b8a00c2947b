import { characterAt } from "./characters.js";
import { NameTree } from "./name-tree.js";

/** A name to look for, and what finding it means. */
export interface Wanted<Subject> {
  readonly name: string;
  readonly subject: Subject;
  /** If the name also counts as the start of a path: the characters that join the rest to it. */
  readonly joiners?: string;
}

export interface Sighting<Subject> {
  readonly subject: Subject;
  /** The index of the name in the text. */
  readonly at: number;
}

const TYPOGRAPHIC = "“”„‘’‚«»‹›「」";
const BRACKETS: Readonly<Record<string, string>> = Object.freeze({ "(": ")", "[": "]", "{": "}", "<": ">" });

const OPENERS: readonly RegExp[] = [
  // Text of several lines, and C++'s R"(raw)".
  /(?:`|"""|''')\s+|"\(/,
  new RegExp(`["'\`${TYPOGRAPHIC}]`),
  /&(?:quot|apos|#0*3[49]|#x0*2[27]);|\\(?:u00|x)2[27]/,
  // Ruby's %w[a b], Elixir's ~s(a), Perl's qw(a b) and Lua's [[a]].
  /(?:[%~][qQwWisS]|\bq[qw]?)[([{<]\s*|\[\[/,
];

/** The characters that end what an opener starts. */
function closersOf(opener: string): string {
  const mark = /^[&\\]/.test(opener) ? characterAt(opener, 0)[0] : (opener.trimEnd().at(-1) as string);
  return TYPOGRAPHIC.includes(mark) ? TYPOGRAPHIC : (BRACKETS[mark] ?? mark);
}

function isOneOf(characters: string, text: string, at: number): boolean {
  return at < text.length && characters.includes(characterAt(text, at)[0]);
}

/** The index after the commas and spaces that may separate the names of a list. */
function afterSeparators(text: string, start: number): number {
  for (let at = start; ; ) {
    const [character, end] = characterAt(text, at);
    if (!/[\s,]/.test(character)) return at;
    at = end;
  }
}

/** "checkout.fast" and "checkout." + name go on from a key, but "Checkout. Please wait" is prose. */
function startsPath({ joiners }: Wanted<unknown>, text: string, end: number): boolean {
  return joiners !== undefined && isOneOf(joiners, text, end) && text[end + 1] !== " ";
}

/**
 * Finds names that stand between quotes. It doesn't work out where strings start and end, which differs by language
 * and goes wrong at the first apostrophe in a comment. Any quote may open a name, so a mistake can't spread.
 */
export class QuotedNames<Subject> {
  readonly #tree = new NameTree<Wanted<Subject>>();
  readonly #opener: RegExp;

  constructor(wanted: Iterable<Wanted<Subject>>) {
    for (const each of wanted) this.#tree.add(each.name, each);
    const anyOpener = OPENERS.map(({ source }) => source).join("|");
    this.#opener = new RegExp(`(?:${anyOpener})(?=${this.#tree.firstCharacters()})`, "g");
  }

  findIn(text: string): Sighting<Subject>[] {
    const found: Sighting<Subject>[] = [];
    const opener = this.#opener;
    // Few quotes open a name, so the opener's own text is fetched only for those that do.
    for (let from = 0; opener.test(text); from = opener.lastIndex) {
      if (this.#tree.matchesAt(text, opener.lastIndex).length === 0) continue;
      opener.lastIndex = from;
      const [mark] = opener.exec(text) as RegExpExecArray;
      this.#readList(text, opener.lastIndex, closersOf(mark), found);
    }
    return found;
  }

  /** Reads one name, or a list such as "a, b" that holds nothing but names, up to a closing quote. */
  #readList(text: string, start: number, closers: string, found: Sighting<Subject>[]): void {
    const listed: Sighting<Subject>[] = [];
    for (let at = start; ; ) {
      let item: { values: readonly Wanted<Subject>[]; next: number } | undefined;
      for (const { values, end } of this.#tree.matchesAt(text, at)) {
        const next = afterSeparators(text, end);
        const isClosed = isOneOf(closers, text, next);
        if (isClosed) for (const earlier of listed) found.push(earlier);
        else if (next > end) item = { values, next };
        for (const each of values)
          if (isClosed || startsPath(each, text, end)) found.push({ subject: each.subject, at });
      }
      if (!item) return;
      for (const { subject } of item.values) listed.push({ subject, at });
      at = item.next;
    }
  }
}
