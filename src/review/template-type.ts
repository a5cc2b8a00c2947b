import type { Catalog } from "../catalog/catalog.js";
import { recordOf } from "../merge/runs.js";
import { CONFIGURABLE_LIST, LIQUID_STRING, type Node, SLOT_STRING } from "../model/layer.js";

/** The `$type` of a value that is marked as a template. */
export function templateType(
  node: Node | undefined,
  { configurableValues }: Pick<Catalog, "configurableValues">,
): string | undefined {
  const type = recordOf(node)?.$type;
  const isConfigurable = type === LIQUID_STRING || type === CONFIGURABLE_LIST;
  return type === SLOT_STRING || (configurableValues && isConfigurable) ? type : undefined;
}
