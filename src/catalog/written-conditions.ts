import type { Document } from "../model/content.js";
import type { Json, JsonObject } from "../model/json.js";
import { isRecord, valueAt } from "../model/json.js";
import type { Path } from "../model/path.js";
import { leavesOf } from "../targeting/conditions.js";
import type { Catalog } from "./catalog.js";

/** An innermost condition as a file has it: a segment's name, or a pointer with its tests. */
export interface WrittenCondition {
  readonly document: Document;
  readonly path: Path;
  readonly leaf: JsonObject;
}

/** Every innermost condition of a catalog's features, rollouts, segments and experiments. */
export function writtenConditions({
  features,
  rollouts,
  segments,
  experiments,
}: Catalog): WrittenCondition[] {
  const at = (document: Document, path: Path): WrittenCondition[] => {
    const root = valueAt<Json>(document.data, path);
    return isRecord(root) ? leavesOf(root, path).map((each) => ({ ...each, document })) : [];
  };
  return [
    ...[...features, ...experiments].flatMap(({ document }) => at(document, ["conditions"])),
    ...segments.all.flatMap(({ document }) => at(document, ["members"])),
    ...rollouts.flatMap(({ document, rules, kills }) => [
      ...rules.flatMap((_, index) => at(document, ["rules", index, "conditions"])),
      ...kills.flatMap(({ path }) => at(document, [...path, "conditions"])),
    ]),
  ];
}
