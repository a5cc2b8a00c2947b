import type { ValueNode } from "@humanwhocodes/momoa";
import { QUOTE_IT } from "../../model/adopt.js";
import { clip } from "../../model/display.js";
import { messageOf } from "../../model/error.js";
import { hasRoom } from "../../model/heap.js";
import { walk } from "../../model/json.js";
import * as engines from "../engines.cjs";
import { invisibleHint } from "./hints.js";
import { checkSize, countOf, skipComment, skipString } from "./size-check.js";
import {
  list,
  mapping,
  numberAt,
  putOnce,
  type Reporter,
  reportHeap,
  reportLimit,
  type Tree,
  USE_JSON,
} from "./tree.js";

/**
 * The value of a file that is strict JSON with nothing to report, which nearly all are. It spares them
 * the parser that knows positions, which is many times slower.
 */
export function parseCleanJson(text: string): { value: unknown } | undefined {
  const size = checkSize(text, "json");
  // JSON.parse rounds long integers and drops duplicate keys without a word.
  if (size.past || /[:,[]\s*-?\d{16}/.test(text)) return undefined;
  if (!hasRoom(text.length * 2 + size.values * 24 + size.brackets * 64 + size.colons * 100)) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    let keys = 0;
    walk(value, (_, path) => {
      if (typeof path[path.length - 1] === "string") keys++;
    });
    return keys === size.colons ? { value } : undefined;
  } catch {
    return undefined;
  }
}

/** A sign before a point, or a bare word that starts as a keyword does. */
const REFUSED = /[+-]\.\d|(?:true|false|null|NaN|Infinity)(?=[\p{ID_Continue}$\\]|\s*[:/])/uy;

/** The offset of the first thing from `at` on that is neither space nor a comment. */
function nextToken(text: string, at: number): number {
  for (let next = at; ; ) {
    const past = /\s/.test(text[next] ?? "") ? next + 1 : skipComment(text, next, "json");
    if (past === undefined) return next;
    next = past;
  }
}

/**
 * The parser refuses some valid JSON5: `-.5`, and keys such as `true`. It is given a text of the same length
 * with one character of each replaced, and the real number or key is then read from the real text.
 */
function masked(text: string): string {
  const parts: string[] = [];
  let done = 0;
  for (let at = 0; at < text.length; ) {
    const char = text[at] as string;
    REFUSED.lastIndex = at;
    if (/[\s{[,:/]/.test(text[at - 1] ?? " ") && REFUSED.test(text)) {
      const end = REFUSED.lastIndex;
      const isNumber = char === "-" || char === "+";
      if (isNumber || /[\p{ID_Continue}$\\]/u.test(text[end] ?? "") || text[nextToken(text, end)] === ":") {
        parts.push(text.slice(done, at), isNumber ? "0" : "_");
        done = at + 1;
      }
    }
    at =
      char === '"' || char === "'" ? skipString(text, at, "json") : (skipComment(text, at, "json") ?? at + 1);
  }
  return parts.join("") + text.slice(done);
}

export function parseJson(text: string, reporter: Reporter, mode: "jsonc" | "json5"): Tree | undefined {
  const { past, blank, values, colons, brackets, longestWord } = checkSize(text, "json");
  if (past) return reportLimit(past.at, past.limit, reporter);
  if (blank) return undefined;
  // The bytes of the parser's tree and ours, as measured on Node.js 20.
  const bytes =
    text.length * 6 +
    longestWord * 34 +
    values * 350 +
    colons * 520 +
    brackets * 260 +
    countOf(text, "\\") * 64;
  if (!hasRoom(bytes)) return reportHeap(reporter, USE_JSON);
  const source = mode === "json5" ? masked(text) : text;

  const unmasked = (key: string, at: number): string =>
    source[at] === text[at] ? key : text[at] + key.slice(1);

  const convert = (node: ValueNode): Tree => {
    const at = node.loc.start.offset;
    switch (node.type) {
      case "Object": {
        const branch = mapping(at);
        for (const { name, value, loc } of node.members) {
          const key = name.type === "String" ? name.value : unmasked(name.name, loc.start.offset);
          putOnce(branch, key, loc.start.offset, convert(value), reporter);
        }
        return branch;
      }
      case "Array":
        return list(
          at,
          node.elements.map(({ value }) => convert(value)),
        );
      case "Number": {
        const written = text.slice(at, node.loc.end.offset);
        // Number() doesn't take the sign that JSON5 allows on a hexadecimal.
        return numberAt(
          at,
          (written[0] === "-" ? -1 : 1) * Number(written.replace(/^[+-]/, "")),
          written,
          reporter,
        );
      }
      case "Null":
        return { at, value: null };
      case "NaN":
      case "Infinity":
        return { at, value: Number(node.sign + node.type) };
      default:
        return { at, value: node.value };
    }
  };

  try {
    // Without the line break, the parser never returns from JSON5 that ends in a string's backslash.
    return convert(engines.json().parse(`${source}\n`, { mode, allowTrailingCommas: true }).body);
  } catch (error) {
    const { offset } = error as { offset?: number };
    if (offset === undefined) throw error;
    const reason = clip(messageOf(error).replace(/ \(\d+:\d+\)$/, ""));
    // The parser puts some unexpected ends at the start of the file.
    const at = reason.includes("end of input") ? text.trimEnd().length : offset;
    const hint = /^-?(NaN|Infinity|0\d)/.test(text.slice(at, at + 9))
      ? QUOTE_IT
      : (invisibleHint(text.slice(at, at + 1)) ??
        "Look for a missing comma, quote or bracket here or just before.");
    reporter.error(at, `This isn't valid JSON: ${reason}`, hint);
    return undefined;
  }
}
