import type { Reject } from "../model/content.js";
import { type Json, valueAt, walk } from "../model/json.js";
import { formatPointer, type Path, parsePointer, startsWith } from "../model/path.js";
import { quote } from "../model/text.js";
import { KnownKeys } from "./check/near-miss.js";

function lettersOf(path: Path): string {
  return path
    .join("")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** `email`, `user.email` or `userEmail` for `/user/email`, or `/user/country` for `/country`. */
function isMisplaced(path: Path, declared: Path): boolean {
  const [mine, theirs] = [path.toReversed(), declared.toReversed()];
  return lettersOf(path) === lettersOf(declared) || startsWith(mine, theirs) || startsWith(theirs, mine);
}

/**
 * Rejects each constraint of an expectation file that isn't declared, but is nearly a declared one that the file
 * lacks. Any other is allowed, since real requests carry more than the files ask about.
 */
export function checkConstraints(constraints: Json, pointers: Iterable<string>, reject: Reject): void {
  const declared = Array.from(pointers, (pointer) => parsePointer(pointer) ?? []);
  const lacking = declared.filter((keys) => valueAt(constraints, keys) === undefined);
  walk(constraints, (_, path) => {
    if (path.length === 0 || declared.some((keys) => startsWith(keys, path))) return true;
    if (declared.some((keys) => startsWith(path, keys))) return false;
    const parent = path.slice(0, -1);
    const siblings = lacking
      .filter((keys) => startsWith(keys, parent))
      .map((keys) => keys[parent.length] ?? "");
    const sibling = new KnownKeys(siblings).nearMiss(String(path.at(-1)));
    const meant = sibling ? [...parent, sibling] : lacking.find((keys) => isMisplaced(path, keys));
    if (!meant) return true;
    const message = `The constraint ${quote(formatPointer(path))} is not declared in _constraints.`;
    const nesting = meant.length === path.length ? "" : " Each step of a pointer is one level of nesting.";
    reject(["constraints", ...path], message, `Did you mean ${quote(formatPointer(meant))}?${nesting}`);
    return false;
  });
}
