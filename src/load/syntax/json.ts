import type { ValueNode } from "@humanwhocodes/momoa";
import { QUOTE_IT } from "../../model/adopt.js";
import { messageOf } from "../../model/error.js";
import { walk } from "../../model/json.js";
import * as engines from "../engines.cjs";
import { checkSize } from "./size-check.js";
import { list, mapping, numberAt, putOnce, type Reporter, reportLimit, type Tree } from "./tree.js";

/**
 * The value of a file that is strict JSON with nothing to report, which nearly all are. It spares them
 * the parser that knows positions, which is many times slower.
 */
export function parseCleanJson(text: string): { value: unknown } | undefined {
  const size = checkSize(text, "json");
  // JSON.parse rounds long integers and drops duplicate keys without a word.
  if (size.past || /[:,[]\s*-?\d{16}/.test(text)) return undefined;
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

export function parseJson(text: string, reporter: Reporter, mode: "jsonc" | "json5"): Tree | undefined {
  const { past, blank } = checkSize(text, "json");
  if (past) return reportLimit(past.at, past.limit, reporter);
  if (blank) return undefined;

  const convert = (node: ValueNode): Tree => {
    const at = node.loc.start.offset;
    switch (node.type) {
      case "Object": {
        const branch = mapping(at);
        for (const { name, value, loc } of node.members) {
          const key = name.type === "String" ? name.value : name.name;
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
    return convert(engines.json().parse(`${text}\n`, { mode, allowTrailingCommas: true }).body);
  } catch (error) {
    const { offset } = error as { offset?: number };
    if (offset === undefined) throw error;
    const reason = messageOf(error).replace(/ \(\d+:\d+\)$/, "");
    // The parser puts some unexpected ends at the start of the file.
    const at = reason.includes("end of input") ? text.trimEnd().length : offset;
    const hint = /^-?(NaN|Infinity|0\d)/.test(text.slice(at, at + 9))
      ? QUOTE_IT
      : "Look for a missing comma, quote or bracket here or just before.";
    reporter.error(at, `This isn't valid JSON: ${reason}`, hint);
    return undefined;
  }
}
