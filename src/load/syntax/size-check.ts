import { LIMITS, type Limit } from "../../model/limits.js";

export interface SizeCheck {
  /** The colons outside strings, which in strict JSON is the number of keys. */
  readonly colons: number;
  readonly values: number;
  /** The objects and arrays. */
  readonly brackets: number;
  readonly strings: number;
  readonly longestString: number;
  /** The longest number or bare key. */
  readonly longestWord: number;
  readonly comments: number;
  /** In TOML, the parts of all keys and table names. */
  readonly keyParts: number;
  /** In TOML, how many of `values` are only the start of a key: after a comma, or in `[[`. */
  readonly keyStarts: number;
  /** It holds only spaces and comments. */
  readonly blank: boolean;
  readonly past?: { readonly limit: Limit; readonly at: number };
}

export function countOf(text: string, part: string): number {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++;
  return count;
}

/** The offset just past the string that opens at `from`. */
export function skipString(text: string, from: number, format: "json" | "toml"): number {
  const single = text[from] as string;
  const mark = format === "toml" && text.startsWith(single.repeat(3), from) ? single.repeat(3) : single;
  const hasEscapes = format === "json" || single === '"';
  for (let at = from + mark.length; at < text.length; at++) {
    if (text[at] === "\\" && hasEscapes) at++;
    else if (text[at] === single && text.startsWith(mark, at)) {
      while (mark !== single && text[at + 3] === single) at++;
      return at + mark.length;
    }
  }
  return text.length;
}

/** The offset just past the comment that opens at `from`, if one does. */
export function skipComment(text: string, from: number, format: "json" | "toml"): number | undefined {
  const isBlock = format === "json" && text.startsWith("/*", from);
  if (!isBlock && !text.startsWith(format === "json" ? "//" : "#", from)) return undefined;
  const end = text.indexOf(isBlock ? "*/" : "\n", from + (isBlock ? 2 : 0));
  if (end < 0) return isBlock ? undefined : text.length;
  return end + (isBlock ? 2 : 1);
}

/**
 * Counts punctuation, without allocating. A syntax tree takes hundreds of bytes a value, so a file that is
 * past a limit has to be refused before it is parsed.
 */
export function checkSize(text: string, format: "json" | "toml"): SizeCheck {
  let colons = 0;
  // The file itself is the first value.
  let values = 1;
  let depth = 0;
  // TOML also nests by the dots in a key.
  let dots = 0;
  let last = "";
  const counts = {
    brackets: 0,
    strings: 0,
    longestString: 0,
    longestWord: 0,
    comments: 0,
    keyParts: 0,
    keyStarts: 0,
  };
  let tokenStart = 0;
  let isHeader = false;
  let opener = "";
  for (let at = 0; at < text.length; ) {
    const char = text[at] as string;
    const pastComment = char === "/" || char === "#" ? skipComment(text, at, format) : undefined;
    if (pastComment !== undefined || char <= " ") {
      if (pastComment !== undefined) counts.comments++;
      // A key never spans lines, so the dots before this were those of a number.
      if (char === "\n" || pastComment !== undefined) dots = 0;
      at = pastComment ?? at + 1;
      tokenStart = at;
      continue;
    }
    const closes = char === "]" || char === "}";
    // A value follows each opening bracket, comma or equals sign, unless a closing bracket does.
    const opensValue = last === "[" || last === "=" || (format === "json" && last === "{") || last === ",";
    if (opensValue && !closes) values++;
    if (opensValue) opener = last;
    const isSecondBracket = format === "toml" && isHeader && char === "[";
    if (isSecondBracket || (char === "=" && opener === "," && depth > 0)) counts.keyStarts++;
    if (char === "{") opener = char;
    if (char === "[" && depth === 0 && last !== "=") isHeader = true;
    if (char === "=" || (closes && isHeader)) {
      counts.keyParts += dots + 1;
      isHeader = false;
    }
    if ((char === "[" && !isSecondBracket) || char === "{") counts.brackets++;
    if (char === ":") colons++;
    else if (char === "[" || char === "{") depth++;
    else if (closes) depth--;
    if (char === "." && format === "toml") dots++;
    else if (opensValue) dots = 0;
    const isTooDeep = Math.max(depth, dots) > LIMITS.nesting;
    if (isTooDeep || values > LIMITS.values) {
      return {
        ...counts,
        colons,
        values,
        blank: false,
        past: { limit: isTooDeep ? "nesting" : "values", at },
      };
    }
    last = char;
    const isString = char === '"' || char === "'";
    if (isString) counts.strings++;
    if (opensValue || isString || closes) tokenStart = at;
    at = isString ? skipString(text, at, format) : at + 1;
    if (isString) {
      counts.longestString = Math.max(counts.longestString, at - tokenStart);
      tokenStart = at;
    } else counts.longestWord = Math.max(counts.longestWord, at - tokenStart);
  }
  return { ...counts, colons, values, blank: last === "" };
}
