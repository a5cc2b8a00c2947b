import type { AST } from "toml-eslint-parser";
import { messageOf } from "../../model/error.js";
import * as engines from "../engines.cjs";
import { checkSize } from "./size-check.js";
import { type Branch, list, mapping, numberAt, put, type Reporter, reportLimit, type Tree } from "./tree.js";

export function parseToml(text: string, reporter: Reporter): Tree | undefined {
  const { past } = checkSize(text, "toml");
  if (past) return reportLimit(past.at, past.limit, reporter);

  /** The table at a path, made if need be. The parser has already refused paths that clash. */
  const descend = (from: Branch, keys: readonly (string | number)[], at: number): Branch =>
    keys.reduce((parent: Branch, key, index) => {
      if (!parent.children.has(String(key)))
        put(parent, key, typeof keys[index + 1] === "number" ? list(at) : mapping(at));
      return parent.children.get(String(key)) as Branch;
    }, from);

  const fill = (table: Branch, body: readonly (AST.TOMLKeyValue | AST.TOMLTable)[]): Branch => {
    for (const node of body) {
      const at = node.range[0];
      if (node.type === "TOMLTable") fill(descend(table, node.resolvedKey, at), node.body);
      else {
        const keys = node.key.keys.map((key) => (key.type === "TOMLBare" ? key.name : key.value));
        put(descend(table, keys.slice(0, -1), at), keys.at(-1) as string, { ...convert(node.value), at });
      }
    }
    return table;
  };

  const convert = (node: AST.TOMLContentNode): Tree => {
    const at = node.range[0];
    if (node.type === "TOMLArray") return list(at, node.elements.map(convert));
    if (node.type === "TOMLInlineTable") return fill(mapping(at), node.body);
    const written = text.slice(...node.range);
    if (typeof node.value === "number") return numberAt(at, node.value, written, reporter);
    return { at, value: node.value instanceof Date ? written : node.value };
  };

  const { parseTOML, ParseError } = engines.toml();
  try {
    return fill(mapping(0), parseTOML(text).body[0].body);
  } catch (error) {
    // The size has ruled out nesting. The parser also overflows its stack on one very long token.
    if (error instanceof RangeError) {
      const message = "The file holds a string or key that is too long for the TOML parser.";
      reporter.error(0, message, "Keep each under 100,000 characters, or write this file as JSON or YAML.");
      return undefined;
    }
    if (!(error instanceof ParseError)) throw error;
    const hint = /multiple times/.test(error.message)
      ? "Merge the duplicate entries, or remove one."
      : "Correct the syntax here.";
    reporter.error(error.index, `This isn't valid TOML: ${messageOf(error)}.`, hint);
    return undefined;
  }
}
