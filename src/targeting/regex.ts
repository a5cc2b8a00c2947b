import * as engines from "../model/engines.cjs";

// In order: a quoted span, an escape with braces, any other escape, a class, a repetition, a stray brace.
const TOKENS =
  /\\Q.*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|\{/gs;

/** A search that takes linear time. Throws for a pattern that isn't valid. */
export function compileRegex(pattern: string): (text: string) => boolean {
  const regex = engines.regex().RE2JS.compile(pattern);
  // RE2 takes such a brace as text, but Optify refuses it, and it is usually a mistyped repetition.
  for (const [token] of pattern.matchAll(TOKENS)) {
    if (token === "{") throw new SyntaxError("a { must begin a repetition such as {2,5}, or be written \\{");
  }
  return (text) => regex.test(text);
}
