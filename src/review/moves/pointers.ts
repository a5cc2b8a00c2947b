import { sameJson } from "../../model/json.js";
import { type ConstraintType, TYPES } from "../../targeting/constraint-types.js";
import { type Comparison, formulasOf, type Outcomes } from "./comparison.js";
import { partsOf } from "./formula.js";
import { singleTestOf } from "./traits.js";

/** A pointer, and what the files do with its value: a test's name, or `unit`. */
export interface PointerUse {
  readonly pointer: string;
  readonly use: string;
}

/** The tests that answer alike whatever other choices are declared. */
const BLIND_TO_CHOICES: readonly string[] = ["equals", "in", "exists"];

export function pointersIn(sides: readonly Outcomes[]): PointerUse[] {
  return [...partsOf(formulasOf(sides))].flatMap(({ trait }) => {
    if (trait && "idAt" in trait) return [{ pointer: trait.idAt, use: "unit" }];
    const single = singleTestOf(trait);
    return single ? [{ pointer: single.pointer, use: single.test }] : [];
  });
}

/** Whether a change to `_constraints` may read a request's value differently. The formulas can't see that. */
export function isRetyped({ pointer, use }: PointerUse, comparison: Comparison): boolean {
  const [before, after] = comparison.typesOf(pointer);
  // An id is hashed as its text in any case.
  const isText = (type: ConstraintType | undefined): boolean => !type || type.read === TYPES.text.read;
  if (use === "unit" && isText(before) && isText(after)) return false;
  if (!before?.choices || !after?.choices) return before?.read !== after?.read;
  return !BLIND_TO_CHOICES.includes(use) && !sameJson(before.choices.toSorted(), after.choices.toSorted());
}
