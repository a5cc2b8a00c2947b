import type { Catalog } from "../../catalog/catalog.js";
import { writtenConditions } from "../../catalog/written-conditions.js";
import type { Segment } from "../../targeting/segments.js";

/** The segments that no feature, rollout or experiment names, itself or through another segment. */
export function unusedSegments(catalog: Catalog): Segment[] {
  const { segments } = catalog;
  const used = new Set(
    writtenConditions(catalog)
      .filter(({ path }) => path[0] !== "members")
      .flatMap(({ leaf }) => (typeof leaf.segment === "string" && segments.find(leaf.segment)) || []),
  );
  for (const segment of used) for (const inner of segment.uses) used.add(inner);
  return segments.all.filter((segment) => !used.has(segment));
}
