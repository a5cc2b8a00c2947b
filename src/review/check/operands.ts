import type { Catalog } from "../../catalog/catalog.js";
import type { WrittenCondition } from "../../catalog/written-conditions.js";
import { problemAt } from "../../model/content.js";
import { clip } from "../../model/display.js";
import type { Problem } from "../../model/error.js";
import { type Json, walk } from "../../model/json.js";
import { quote } from "../../model/text.js";
import { TESTS } from "../../targeting/operators.js";
import { oddSpelling } from "./number-spelling.js";

// Operands that are valid, but aren't read as their writer most likely meant.

type Slip = readonly [message: string, hint: string];

const PLACEHOLDER = /\$\{[^{}]+\}/;
const REGEX_LITERAL = /^\/(.+)\/([gimsuy]*)$/s;
const ORDER_TESTS: readonly string[] = ["lt", "lte", "gt", "gte"];

function placeholder(text: string): Slip | undefined {
  const [written] = PLACEHOLDER.exec(text) ?? [];
  if (!written) return undefined;
  return [
    `Placeholders aren't filled in conditions, so ${quote(written)} is compared as it is written.`,
    "Write the value itself, or pass it in the request's constraints and test it there.",
  ];
}

/** Paths have slashes too, as in `/api/` and `/en/us`, so it takes more than those to tell. */
function regexLiteral(text: string, test: string, pointer: string): Slip | undefined {
  const [, pattern, flags = ""] = REGEX_LITERAL.exec(text) ?? [];
  if (pattern === undefined) return undefined;
  const isSure = /^\(*\^|(?<!\\)\$\)*$/.test(pattern) || (test === "matches" && /^g?ig?$|^g$/.test(flags));
  const mayBePath = /path|ur[il]|route|href|refer|page|endpoint/i.test(pointer) || /(?<!\\)\//.test(pattern);
  const isLikely =
    test === "matches" && !mayBePath && (/[^\w.-]/.test(pattern) || /mail|agent/i.test(pointer));
  if (!isSure && !isLikely) return undefined;
  const modes = flags.replace(/[^ims]/g, "");
  const meant = clip(`${modes && `(?${modes})`}${pattern}`).replaceAll("'", "''");
  return test === "matches"
    ? [
        `The slashes${flags && " and flags"} of ${quote(text)} are part of the pattern, so the value must hold them too.`,
        `Write matches: '${meant}'. If the value does hold the slashes, write the first as [/].`,
      ]
    : [`${quote(test)} takes ${quote(text)} as plain text, not as a pattern.`, `Write matches: '${meant}'.`];
}

function lostDigits(written: string, value: number, test: string): Slip {
  const hint = ORDER_TESTS.includes(test)
    ? `To compare versions, use the "version" test, as in version: ">=${written}".`
    : `For text, such as a version, write "${written}" in quotes. For the number, write ${value}.`;
  return [`${written} is read as the number ${value}.`, hint];
}

/** What looks like a slip in the operands of one condition. */
export function operandSlips({ document, path, leaf }: WrittenCondition, { pointers }: Catalog): Problem[] {
  const pointer = String(leaf.jsonPointer);
  const isVersion = /version|release/i.test(pointer);
  const isAmount = pointers.declared.get(pointer)?.type.name === "number";
  const problems: Problem[] = [];
  for (const test of Object.keys(leaf).filter((key) => Object.hasOwn(TESTS, key))) {
    // A price of 9.90 is no slip.
    const digitsMatter = isVersion || !(isAmount || ORDER_TESTS.includes(test));
    walk<Json>(leaf[test] as Json, (value, inner) => {
      const at = [...path, test, ...inner];
      let slip: Slip | undefined;
      if (typeof value === "string") slip = placeholder(value) ?? regexLiteral(value, test, pointer);
      else if (typeof value === "number" && digitsMatter) {
        const written = oddSpelling(document, at, value);
        slip = written === undefined ? undefined : lostDigits(written, value, test);
      }
      if (slip) problems.push(problemAt(document, at, ...slip));
    });
  }
  return problems;
}
