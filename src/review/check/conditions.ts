import type { Catalog } from "../../catalog/catalog.js";
import { type WrittenCondition, writtenConditions } from "../../catalog/written-conditions.js";
import { type Document, problemAt } from "../../model/content.js";
import { clip } from "../../model/display.js";
import type { Problem } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { segmentsUnder, unusedSegments } from "../usage/unused-segments.js";
import { operandSlips } from "./operands.js";

function unusedSegmentWarnings(catalog: Catalog): Problem[] {
  return unusedSegments(catalog).map(({ name, document }) => {
    const hint = `Name it in some conditions, as in { segment: ${clip(name)} }, or remove it.`;
    return problemAt(document, [], `The segment ${quote(name)} is unused.`, hint);
  });
}

/** One warning, at the first pointer, since one file mends them all. */
function undeclaredPointers(conditions: readonly WrittenCondition[], catalog: Catalog): Problem[] {
  if (catalog.pointers.declared.size > 0) return [];
  const ofRules = conditions.filter(({ path }) => path[0] === "rules");
  const files = new Set([...segmentsUnder(ofRules, catalog)].map(({ document }) => document));
  const tests = [...ofRules, ...conditions.filter(({ document }) => files.has(document))];
  const first = tests.find(({ leaf }) => typeof leaf.jsonPointer === "string");
  if (!first) return [];
  const pointer = clip(String(first.leaf.jsonPointer));
  const message = `A rule tests ${pointer}, but no _constraints file declares what requests carry.`;
  const hint = `Add _constraints.yaml with each pointer and its type, as in ${pointer}: text, so that a misspelt one is an error.`;
  return [problemAt(first.document, [...first.path, "jsonPointer"], message, hint)];
}

/** Whether a condition serves only kills, itself or as a segment's. A kill must never fail a strict check. */
function killsOnly(
  conditions: readonly WrittenCondition[],
  catalog: Catalog,
): (each: WrittenCondition) => boolean {
  const filesUnder = (isWanted: (key: unknown) => boolean): Set<Document> => {
    const roots = conditions.filter(({ path }) => isWanted(path[0]));
    return new Set([...segmentsUnder(roots, catalog)].map(({ document }) => document));
  };
  const ofKills = filesUnder((key) => key === "kill");
  const ofOthers = filesUnder((key) => key !== "kill" && key !== "members");
  return ({ document, path }) => path[0] === "kill" || (ofKills.has(document) && !ofOthers.has(document));
}

/** Finds segments that nothing uses, rules whose pointers nothing checks, and operands that look like slips. */
export function conditionProblems(catalog: Catalog): { warnings: Problem[]; notes: Problem[] } {
  const conditions = writtenConditions(catalog);
  const isForKills = killsOnly(conditions, catalog);
  const slipsIn = (some: readonly WrittenCondition[]): Problem[] =>
    some.flatMap((each) => operandSlips(each, catalog));
  return {
    warnings: [
      ...unusedSegmentWarnings(catalog),
      ...undeclaredPointers(conditions, catalog),
      ...slipsIn(conditions.filter((each) => !isForKills(each))),
    ],
    notes: slipsIn(conditions.filter(isForKills)),
  };
}
