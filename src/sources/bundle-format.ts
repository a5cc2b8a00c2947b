import type { Catalog } from "../catalog/catalog.js";
import { writtenConditions } from "../catalog/written-conditions.js";
import type { Json } from "../model/json.js";
import { childOf } from "../model/json.js";
import { parseIsoDate } from "../model/text.js";

/** The newest format of bundles. Every earlier one is read too. */
export const LATEST_FORMAT = 2;

const FORMAT_1_TESTS: readonly string[] = ["equals", "matches", "in", "exists", "semver"];

function isFormat1Key(key: string, operand: Json): boolean {
  if (/^[lg]te?$/.test(key))
    return typeof operand === "number" || parseIsoDate(operand as string) !== undefined;
  return key === "jsonPointer" || FORMAT_1_TESTS.includes(key);
}

/** The oldest format that can hold a catalog, so that the most readers can open its bundle. */
export function formatFor(catalog: Catalog): number {
  const { rollouts, segments, pointers, experiments } = catalog;
  const isOld =
    rollouts.length + segments.all.length + pointers.declared.size === 0 &&
    experiments.every(({ document: { data } }) =>
      [data.environments, data.from, data.until, childOf(data.group, "hashVersion")].every(
        (each) => each === undefined,
      ),
    ) &&
    writtenConditions(catalog).every(({ leaf }) =>
      Object.entries(leaf).every((entry) => isFormat1Key(...entry)),
    );
  return isOld ? 1 : 2;
}
