import type { Catalog } from "../../catalog/catalog.js";
import { type WrittenCondition, writtenConditions } from "../../catalog/written-conditions.js";
import type { Segment } from "../../targeting/segments.js";

/** The segments that some conditions name, directly or through other segments. */
export function segmentsUnder(conditions: readonly WrittenCondition[], { segments }: Catalog): Set<Segment> {
  const reached = new Set(
    conditions.flatMap(({ leaf }) => (typeof leaf.segment === "string" && segments.find(leaf.segment)) || []),
  );
  for (const segment of reached) for (const used of segment.uses) reached.add(used);
  return reached;
}

/** The segments that no feature, rollout or experiment names, directly or through another segment. */
export function unusedSegments(catalog: Catalog): Segment[] {
  const outsideSegments = writtenConditions(catalog).filter(({ path }) => path[0] !== "members");
  const used = segmentsUnder(outsideSegments, catalog);
  return catalog.segments.all.filter((segment) => !used.has(segment));
}
