import { characterAt, foldCharacter } from "./characters.js";

const [AMPERSAND, BACKSLASH, UPPER_A, UPPER_Z, TO_LOWER] = [0x26, 0x5c, 0x41, 0x5a, 0x20];

interface Branch<Value> {
  /** By folded code unit. */
  readonly next: Map<number, Branch<Value>>;
  values: Value[] | undefined;
}

/** The values of one name that a text holds, and the index after it. */
export interface Match<Value> {
  readonly values: readonly Value[];
  readonly end: number;
}

const NONE: readonly never[] = [];

/** Names, arranged so that trying all of them at a place in a text costs no more than trying one. */
export class NameTree<Value> {
  readonly #root: Branch<Value> = { next: new Map(), values: undefined };

  add(name: string, value: Value): void {
    const folded = Array.from(name, foldCharacter).join("");
    let branch = this.#root;
    for (let index = 0; index < folded.length; index++) {
      const code = folded.charCodeAt(index);
      if (!branch.next.has(code)) branch.next.set(code, { next: new Map(), values: undefined });
      branch = branch.next.get(code) as Branch<Value>;
    }
    branch.values ??= [];
    branch.values.push(value);
  }

  /** A regular expression's class of the characters at which `matchesAt` may find something. */
  firstCharacters(): string {
    const ascii = [...this.#root.next.keys()].filter((code) => code < 0x80);
    const upper = ascii.map((code) => String.fromCharCode(code).toUpperCase().charCodeAt(0));
    const codes = [...ascii, ...upper, AMPERSAND, BACKSLASH];
    return `[${codes.map((code) => `\\x${code.toString(16).padStart(2, "0")}`).join("")}\\x80-\\uffff]`;
  }

  /** The names that start at an index, shortest first, in any letter case or normal form and through escapes. */
  matchesAt(text: string, start: number): readonly Match<Value>[] {
    let matches: readonly Match<Value>[] = NONE;
    let branch: Branch<Value> | undefined = this.#root;
    for (let at = start; branch && at < text.length; ) {
      const code = text.charCodeAt(at);
      if (code < 0x80 && code !== BACKSLASH && code !== AMPERSAND) {
        branch = branch.next.get(code >= UPPER_A && code <= UPPER_Z ? code + TO_LOWER : code);
        at++;
      } else {
        const [character, end] = characterAt(text, at);
        const folded = foldCharacter(character);
        for (let index = 0; index < folded.length; index++)
          branch = branch?.next.get(folded.charCodeAt(index));
        at = end;
      }
      if (branch?.values) matches = [...matches, { values: branch.values, end: at }];
    }
    return matches;
  }
}
