import { ParsedFile } from "../../load/parse.js";
import type { Document } from "../../model/content.js";
import type { Path } from "../../model/path.js";

/** Zeros that end a fraction, an exponent, or another base. A leading zero has its warning at load. */
const ODD_NUMBER =
  /(?<![\w.])[+-]?(?:\d*\.\d*0|\d+(?:\.\d*)?e[+-]?\d+|0x[\da-f]+|0o[0-7]+|0b[01]+)(?![\w.])/i;

const KEY = /^(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^:=])*[:=]/;
/** White space, comments, and YAML's anchors and tags. */
const FILLER = /^(?:\s|(?:#|\/\/).*|\/\*[\s\S]*?\*\/|[&!]\S*)*/;
const TOKEN = /^[^\s,\]}#/]*/;

/** The whole text of each file that has an odd number. No other needs to be parsed again for its places. */
const suspects = new WeakMap<ParsedFile, string | undefined>();

function textIfSuspect(file: ParsedFile): string | undefined {
  if (!suspects.has(file)) {
    const text = file.textFrom({ line: 1, column: 1 });
    suspects.set(file, ODD_NUMBER.test(text) ? text : undefined);
  }
  return suspects.get(file);
}

function tokenAtStart(text: string): string {
  return TOKEN.exec(text.slice(FILLER.exec(text)?.[0].length))?.[0] ?? "";
}

/** The number at a path as its file spells it, if reading it as a number loses that spelling. */
export function oddSpelling(document: Document, path: Path, value: number): string | undefined {
  if (!(document instanceof ParsedFile)) return undefined;
  const whole = textIfSuspect(document);
  const place = whole && document.locate(path);
  if (!place) return undefined;
  const text = document.textFrom(place);
  // The place of a mapping's entry is that of its key.
  let token = tokenAtStart(typeof path.at(-1) === "string" ? text.slice(KEY.exec(text)?.[0].length) : text);
  if (token.startsWith("*")) {
    const anchor = whole.lastIndexOf(`&${token.slice(1)} `, whole.length - text.length);
    token = tokenAtStart(whole.slice(anchor));
  }
  return ODD_NUMBER.test(token) && Number(token) === value && token !== String(value) ? token : undefined;
}
