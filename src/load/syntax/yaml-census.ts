import { LIMITS, type Limit } from "../../model/limits.js";
import * as engines from "../engines.cjs";
import { countOf } from "./size-check.js";

/** The bytes that the library holds for each kind of token, as measured on Node.js 20. */
const BYTES = Object.freeze({ blank: 70, scalar: 300, item: 420, flowItem: 600, key: 350, collection: 600 });

/** The text's tokens. `isText` marks a plain or block scalar, which may look like any other token. */
export function* tokensOf(text: string): Generator<{ token: string; isText: boolean }> {
  const { Lexer, CST } = engines.yaml();
  let isText = false;
  for (const token of new Lexer().lex(text)) {
    // The library builds a string in double quotes letter by letter, at 32 bytes each. In single quotes it doesn't.
    const isSimple = !isText && token[0] === '"' && token.length > 12 && token.endsWith('"');
    const inner = isSimple ? token.slice(1, -1) : "";
    yield { token: isSimple && !/["'\\\n]/.test(inner) ? `'${inner}'` : token, isText };
    isText = !isText && token === CST.SCALAR;
  }
}

function scalarBytes(token: string, isText: boolean): number {
  if (!isText && token[0] === '"') return BYTES.scalar + token.length * 34;
  const pieces = countOf(token, "\n") + (!isText && token[0] === "'" ? countOf(token, "''") / 2 : 0);
  return BYTES.scalar + pieces * 160;
}

/**
 * The limit that a text is sure to be past, or else the memory that parsing it takes.
 * The lexer alone keeps nothing, unlike the parser.
 */
export function census(text: string): { past?: Limit; bytes: number } {
  const { SCALAR } = engines.yaml().CST;
  let bytes = text.length * 2;
  let values = 1;
  // Each `-` or `?` on one line opens a collection inside the one before it.
  let indicators = 0;
  let last = "";
  let beforeLast = "";
  let keyIsCounted = false;
  let brackets = 0;
  for (const { token, isText } of tokensOf(text)) {
    if (token === SCALAR) continue;
    if (token === "\n") indicators = 0;
    if (!isText && (token[0] === "#" || token.trim() === "")) {
      bytes += BYTES.blank;
      continue;
    }
    const mark = !isText && token.length === 1 && "-?:,[]{}".includes(token) ? token : "text";
    const closes = mark === "]" || mark === "}";
    if (brackets > 0) {
      if (!closes && (last === "[" || last === "{" || last === ",")) values++;
    } else if (mark === "-" || mark === "?") {
      values++;
      indicators++;
      keyIsCounted = mark === "?";
    } else if (mark === ":") {
      if (!keyIsCounted) values++;
      keyIsCounted = false;
    }
    const opens = mark === "[" || mark === "{";
    if (opens) brackets++;
    else if (closes && brackets > 0) brackets--;
    if (values > LIMITS.values) return { past: "values", bytes };
    if (brackets + indicators > LIMITS.nesting) return { past: "nesting", bytes };

    if (mark === "text") bytes += scalarBytes(token, isText);
    else if (opens || closes) bytes += opens ? BYTES.collection : BYTES.blank;
    else if (mark === ",") bytes += BYTES.flowItem;
    else {
      // A block collection opens where its first entry stands in the place of a value.
      const before = mark === ":" ? beforeLast : last;
      const isFirst = brackets === 0 && (before === "-" || before === ":");
      bytes += (mark === ":" ? BYTES.key : BYTES.item) + (isFirst ? BYTES.collection : 0);
    }
    beforeLast = last;
    last = mark;
  }
  return { bytes };
}
