import type { Document, Reject } from "../model/content.js";
import { isNoteKey, rejectIn } from "../model/content.js";
import type { Findings } from "../model/error.js";
import type { Json } from "../model/json.js";
import { childOf, isList, kindOf, sameJson } from "../model/json.js";
import { parsePointer } from "../model/path.js";
import { didYouMean, foldCase, quote } from "../model/text.js";
import type { ConstraintType, TypeName } from "./constraint-types.js";
import { choiceAmong, TYPES } from "./constraint-types.js";

/** One line of `_constraints`. */
export interface Declaration {
  readonly type: ConstraintType;
  readonly document: Document;
}

export const POINTER_HINT =
  "Start each key with a slash, as in /user/id. In a key, write ~ as ~0 and / as ~1.";

export function notAPointer(text: string): string {
  return `${quote(text)} is not a JSON Pointer.`;
}

const USUAL_NAMES: Readonly<Record<string, TypeName>> = Object.freeze({
  string: "text",
  array: "list",
  int: "number",
  integer: "number",
  bool: "boolean",
});

function typeFrom(written: Json, pointer: string, reject: Reject): ConstraintType | undefined {
  if (typeof written === "string" && Object.hasOwn(TYPES, written)) return TYPES[written as TypeName];
  const isChoice = (item: Json): item is string => typeof item === "string" && item !== "";
  if (isList(written) && written.length > 0 && written.every(isChoice)) {
    if (written.length === 1 && Object.hasOwn(TYPES, written[0] as string)) {
      const hint = `For several values write list, and for one write ${written[0]} without brackets.`;
      reject([pointer], `Brackets list the choices of ${pointer}, and not the type of its items.`, hint);
      return undefined;
    }
    if (new Set(written.map(foldCase)).size === written.length) return choiceAmong(written);
    reject(
      [pointer],
      `The choices of ${pointer} repeat one, as letter case is ignored.`,
      "List each choice once.",
    );
  } else if (isList(written)) {
    reject(
      [pointer],
      `The choices of ${pointer} must be a list of text.`,
      'For example: [CA, US], or ["1", "2"].',
    );
  } else {
    const names = Object.keys(TYPES);
    const word = typeof written === "string" ? written : "";
    const hint =
      didYouMean(String(childOf<unknown>(USUAL_NAMES, word) ?? word), word ? names : []) ??
      `Use one of ${names.join(", ")}, or a list of choices. Each value needs its whole pointer, as in /user/id: id.`;
    reject([pointer], `The type of ${pointer} is unknown: ${word ? quote(word) : kindOf(written)}.`, hint);
  }
  return undefined;
}

function agree(a: ConstraintType, b: ConstraintType): boolean {
  return a.name === b.name && sameJson(a.choices?.toSorted(), b.choices?.toSorted());
}

/** Joins the `_constraints` files of all directories, by pointer. A faulty line stands as `undefined`. */
export function readDeclarations(
  documents: readonly Document[],
  findings: Findings,
): Map<string, Declaration | undefined> {
  const declared = new Map<string, Declaration | undefined>();
  for (const document of documents) {
    const reject = rejectIn(document, findings);
    for (const [pointer, written] of Object.entries(document.data)) {
      if (isNoteKey(pointer) || pointer === "metadata") continue;
      if (!parsePointer(pointer)?.length) {
        reject([pointer], notAPointer(pointer), POINTER_HINT);
        continue;
      }
      const type = typeFrom(written, pointer, reject);
      const earlier = declared.get(pointer);
      if (!earlier) declared.set(pointer, type && { type, document });
      else if (type && !agree(earlier.type, type)) {
        const message = `${pointer} is declared otherwise in ${earlier.document.file}.`;
        reject([pointer], message, "Make the two agree, or keep only one.");
      }
    }
  }
  return declared;
}
