import * as engines from "../../../load/engines.cjs";
import { skipComment, skipString } from "../../../load/syntax/size-check.js";
import { tokensOf } from "../../../load/syntax/yaml-census.js";

export type Language = "yaml" | "json" | "json5" | "toml";

export function languageOf(extension: string): Language {
  const name = extension.slice(1).toLowerCase();
  return name === "toml" || name === "json5" ? name : name.startsWith("y") ? "yaml" : "json";
}

export interface Comment {
  readonly start: number;
  readonly end: number;
  /** As written, with its marks. */
  readonly text: string;
}

function yamlComments(text: string): Comment[] {
  const { DOCUMENT, FLOW_END, SCALAR } = engines.yaml().CST;
  const comments: Comment[] = [];
  let start = 0;
  for (const { token, isText } of tokensOf(text)) {
    if (!isText && token[0] === "#") comments.push({ start, end: start + token.length, text: token });
    // The lexer's own signals aren't in the text.
    if (isText || ![DOCUMENT, FLOW_END, SCALAR].includes(token)) start += token.length;
  }
  return comments;
}

export function commentsIn(text: string, language: Language): Comment[] {
  if (language === "yaml") return yamlComments(text);
  const format = language === "toml" ? language : "json";
  const comments: Comment[] = [];
  for (let at = 0; at < text.length; ) {
    const past = skipComment(text, at, format);
    if (past !== undefined) {
      const end = text[past - 1] === "\n" ? past - 1 : past;
      comments.push({ start: at, end, text: text.slice(at, end) });
    }
    at = past ?? (text[at] === '"' || text[at] === "'" ? skipString(text, at, format) : at + 1);
  }
  return comments;
}

/** What a comment says, line by line, so that it can be written in another language. */
export function wordsOf({ text }: Comment): string[] {
  if (!text.startsWith("/*")) return [text.replace(/^(#|\/\/)/, "")];
  const lines = text.slice(2, -2).split("\n");
  return lines.map((line) => ` ${line.replace(/^\s*\*+(?=\s|$)/, "").trim()}`).filter((line) => line !== " ");
}
