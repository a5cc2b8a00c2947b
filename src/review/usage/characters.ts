import { foldCase } from "../../model/text.js";

const folded = new Map<string, string>();

/** One character as names are compared, decomposed so that it needn't know the characters around it. */
export function foldCharacter(character: string): string {
  let result = folded.get(character);
  if (result === undefined) {
    result = foldCase(character).normalize("NFD");
    folded.set(character, result);
  }
  return result;
}

const ENTITIES: Readonly<Record<string, string>> = Object.freeze({ quot: '"', apos: "'", amp: "&" });

/** A string inside a string doubles its backslashes, so any number of them may start an escape. */
const ESCAPE =
  /\\+(?:u\{([\da-fA-F]{1,6})\}|U([\da-fA-F]{8})|u([\da-fA-F]{4})|x([\da-fA-F]{2})|([nrt])|([^\w\s]))/y;
const ENTITY = /&(?:(quot|apos|amp)|#(\d{1,7})|#x([\da-f]{1,6}));/iy;

/** What some characters of source code stand for, and where the next ones start. */
export type Decoded = readonly [character: string, end: number];

function fromCode(code: number, end: number): Decoded | undefined {
  return code <= 0x10ffff ? [String.fromCodePoint(code), end] : undefined;
}

function escapeAt(text: string, at: number): Decoded | undefined {
  ESCAPE.lastIndex = at;
  const match = ESCAPE.exec(text);
  if (!match) return undefined;
  const [, braced, long, short, byte, space, itself] = match;
  const digits = braced ?? long ?? short ?? byte;
  const end = ESCAPE.lastIndex;
  if (digits === undefined) return [space ? " " : (itself as string), end];
  const code = Number.parseInt(digits, 16);
  // JSON and Java write a character beyond U+FFFF as two escapes.
  const low = code >= 0xd800 && code < 0xdc00 && /^\\+u(d[c-f][\da-f]{2})/i.exec(text.slice(end, end + 16));
  if (!low) return fromCode(code, end);
  return [String.fromCharCode(code, Number.parseInt(low[1] as string, 16)), end + low[0].length];
}

function entityAt(text: string, at: number): Decoded | undefined {
  ENTITY.lastIndex = at;
  const match = ENTITY.exec(text);
  if (!match) return undefined;
  const [, name, decimal, hex] = match;
  if (name) return [ENTITIES[name.toLowerCase()] as string, ENTITY.lastIndex];
  return fromCode(Number(decimal ?? `0x${hex}`), ENTITY.lastIndex);
}

/** The character at a place, read through an escape or an HTML entity. It is empty at the end of the text. */
export function characterAt(text: string, at: number): Decoded {
  const code = text.codePointAt(at);
  if (code === undefined) return ["", at];
  const character = String.fromCodePoint(code);
  const decoded = character === "\\" ? escapeAt(text, at) : character === "&" && entityAt(text, at);
  return decoded || [character, at + character.length];
}
