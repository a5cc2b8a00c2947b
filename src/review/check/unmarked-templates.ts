import type { Catalog } from "../../catalog/catalog.js";
import type { Problem } from "../../model/error.js";
import { isRecord } from "../../model/json.js";
import { type NodeRecord, problemIn, SLOT_STRING } from "../../model/layer.js";
import { formatPath } from "../../model/path.js";
import { nearest, quote } from "../../model/text.js";
import { SLOT_STRING_KEYS } from "../../resolve/slot-string.js";
import { delimitersOf, holdsSlot } from "../../resolve/slots.js";
import { textOf } from "./slots.js";
import { eachRecord, filesOf, type Template } from "./templates.js";

const MARK = `$type: ${SLOT_STRING}`;

function hasSlot({ template, startDelimiter, endDelimiter }: NodeRecord): boolean {
  const text = textOf(template);
  return (
    text !== undefined && holdsSlot(text, delimitersOf(text, textOf(startDelimiter), textOf(endDelimiter)))
  );
}

/** What keeps an object from being a slot string, and the fix. One with other keys and no values is just data. */
function obstacleIn(record: NodeRecord): readonly [string, string] | undefined {
  const others = Object.keys(record).filter((key) => !SLOT_STRING_KEYS.includes(key));
  const [other] = others;
  if (other === undefined) {
    if (isRecord(record.values)) return undefined;
    return ['it has no "values" mapping', `To make it a slot string, add values: {} or ${MARK}.`];
  }
  if (isRecord(record.values))
    return [`it also has ${quote(other)}`, `To make it a slot string, remove that key, or add ${MARK}.`];
  const slip = others.find((key) => nearest(key, ["values"]));
  return slip ? [`it has ${quote(slip)} and no "values"`, 'Did you mean "values"?'] : undefined;
}

/** Notes the objects that have a template with a slot, but that no file makes a slot string. */
export function unmarkedTemplates(catalog: Catalog, templates: readonly Template[]): Problem[] {
  const parts = new Set(templates.flatMap(({ parts }) => parts.map(({ record }) => record)));
  // Whoever turns inference off has objects of this shape that are meant as data.
  const optedOut = new Set(
    catalog.content.directories.flatMap(({ settings, documents }) =>
      settings.inferSlotStrings === false ? documents : [],
    ),
  );
  const notes: Problem[] = [];
  for (const { layer, document } of filesOf(catalog)) {
    if (optedOut.has(document)) continue;
    eachRecord(layer.options, (record, { written, path }) => {
      const isCandidate = path.length > 0 && record.$type === undefined && !parts.has(record);
      const obstacle = isCandidate && hasSlot(record) && obstacleIn(record);
      if (obstacle) {
        const message = `${formatPath(path)} has a template with a slot, but stays an object because ${obstacle[0]}.`;
        notes.push(problemIn({ layer, path: written }, message, obstacle[1]));
      }
      return true;
    });
  }
  return notes;
}
