import { childOf, isRecord, kindOf } from "../model/json.js";
import { type NodeRecord, writtenOf } from "../model/layer.js";
import { formatPath, type Path } from "../model/path.js";
import { quote } from "../model/text.js";
import type { Scope } from "./scope.js";
import { delimitersOf, SlotFiller } from "./slots.js";

export const SLOT_STRING_KEYS: readonly string[] = [
  "$type",
  "template",
  "values",
  "startDelimiter",
  "endDelimiter",
];

/** The text of a merged slot string. */
export function resolveSlotString(node: NodeRecord, path: Path, scope: Scope): string | null {
  const at = (...keys: string[]): Path => [...path, ...keys];
  const delimiter = (key: string): string | undefined => {
    const value = writtenOf(node[key]) ?? undefined;
    if (value === undefined || (typeof value === "string" && value !== "")) return value;
    return scope.fail(at(key), `${formatPath(at(key))} must be a string that isn't empty.`);
  };

  if (node.template === undefined) {
    const hint = "Add one, or also select the feature that holds it.";
    scope.fail(path, `The slot string ${formatPath(path)} has no template.`, hint);
  }
  if (writtenOf(node.template) === null) return null;
  const values = writtenOf(node.values) ?? {};
  if (!isRecord(values)) {
    scope.fail(at("values"), `${formatPath(at("values"))} must be a mapping, not ${kindOf(values)}.`);
  }

  const template = scope.scannable(node.template, at("template"));
  const filler = new SlotFiller({
    ...delimitersOf(template.mask, delimiter("startDelimiter"), delimiter("endDelimiter")),
    valueOf: (name) => {
      const value = childOf(values, name);
      const valuePath = at("values", name);
      const absent = value === undefined || scope.resolve(value, valuePath) === null;
      scope.onSlot(path, name, value === undefined ? undefined : valuePath);
      return absent ? undefined : scope.scannable(value, valuePath);
    },
    cycle: (names) =>
      scope.fail(
        at("values", names[0] as string),
        `The slots of ${formatPath(path)} form a cycle: ${names.map(quote).join(" -> ")}.`,
        "Take one of these slots out of the value that holds it.",
      ),
    exceed: (limit) => scope.exceed(path, limit),
  });
  return filler.fill(template);
}
