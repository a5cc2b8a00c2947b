import type { AST } from "toml-eslint-parser";
import { messageOf } from "../../model/error.js";
import { hasRoom } from "../../model/heap.js";
import * as engines from "../engines.cjs";
import { invisibleHint } from "./hints.js";
import { checkSize, type SizeCheck } from "./size-check.js";
import {
  type Branch,
  list,
  mapping,
  numberAt,
  placed,
  put,
  type Reporter,
  reportHeap,
  reportLimit,
  type Tree,
  USE_JSON,
} from "./tree.js";

/** The bytes of the parser's tree and ours, as measured on Node.js 20. */
function bytesToParse(size: SizeCheck): number {
  const scalars = Math.max(0, size.values - size.keyStarts - size.brackets);
  const strings = Math.min(size.strings, scalars);
  const nodes = strings * 950 + (scalars - strings) * 1500 + (size.brackets + size.keyParts) * 1300;
  return nodes + size.comments * 260 + Math.max(size.longestString, size.longestWord) * 24;
}

export function parseToml(text: string, reporter: Reporter): Tree | undefined {
  const size = checkSize(text, "toml");
  if (size.past) return reportLimit(size.past.at, size.past.limit, reporter);
  if (!hasRoom(text.length * 2 + bytesToParse(size))) return reportHeap(reporter, USE_JSON);

  /** The table at a path, made if need be. The parser has already refused paths that clash. */
  const descend = (from: Branch, keys: readonly (string | number)[], at: number): Branch =>
    keys.reduce((parent: Branch, key, index) => {
      if (!parent.children.has(String(key)))
        put(
          parent,
          key,
          typeof keys[index + 1] === "number" ? { at, value: [], children: new Map() } : mapping(at),
        );
      return parent.children.get(String(key)) as Branch;
    }, from);

  const fill = (table: Branch, body: readonly (AST.TOMLKeyValue | AST.TOMLTable)[]): Branch => {
    for (const node of body) {
      const at = node.range[0];
      if (node.type === "TOMLTable") fill(descend(table, node.resolvedKey, at), node.body);
      else {
        const keys = node.key.keys.map((key) => (key.type === "TOMLBare" ? key.name : key.value));
        put(descend(table, keys.slice(0, -1), at), keys.at(-1) as string, placed(convert(node.value), at));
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
      : (invisibleHint(text.slice(Math.max(0, error.index - 1), error.index + 2)) ??
        "Correct the syntax here.");
    reporter.error(error.index, `This isn't valid TOML: ${messageOf(error)}.`, hint);
    return undefined;
  }
}
