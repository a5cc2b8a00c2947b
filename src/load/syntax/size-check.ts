import { LIMITS, type Limit } from "../../model/limits.js";

export interface SizeCheck {
  /** The colons outside strings, which in strict JSON is the number of keys. */
  readonly colons: number;
  /** It holds only spaces and comments. */
  readonly blank: boolean;
  readonly past?: { readonly limit: Limit; readonly at: number };
}

/** The offset just past the string that opens at `from`. */
function skipString(text: string, from: number, format: "json" | "toml"): number {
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
function skipComment(text: string, from: number, format: "json" | "toml"): number | undefined {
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
  for (let at = 0; at < text.length; ) {
    const char = text[at] as string;
    const pastComment = char === "/" || char === "#" ? skipComment(text, at, format) : undefined;
    if (pastComment !== undefined || char <= " ") {
      at = pastComment ?? at + 1;
      continue;
    }
    const closes = char === "]" || char === "}";
    // A value follows each opening bracket, comma or equals sign, unless a closing bracket does.
    const opensValue = last === "[" || last === "=" || (format === "json" && last === "{") || last === ",";
    if (opensValue && !closes) values++;
    if (char === ":") colons++;
    else if (char === "[" || char === "{") depth++;
    else if (closes) depth--;
    if (char === "." && format === "toml") dots++;
    else if (opensValue) dots = 0;
    const isTooDeep = Math.max(depth, dots) > LIMITS.nesting;
    if (isTooDeep || values > LIMITS.values) {
      return { colons, blank: false, past: { limit: isTooDeep ? "nesting" : "values", at } };
    }
    last = char;
    at = char === '"' || char === "'" ? skipString(text, at, format) : at + 1;
  }
  return { colons, blank: last === "" };
}
