import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { setterOf } from "../../merge/trace.js";
import { problemAt } from "../../model/content.js";
import type { Findings } from "../../model/error.js";
import { isRecord, walk } from "../../model/json.js";
import type { Layer, Node } from "../../model/layer.js";
import { formatPath, type Path } from "../../model/path.js";
import { quote } from "../../model/text.js";

/** The first path at which the rest of the defaults override a feature or its imports. */
function overriddenPath(feature: Feature, defaults: readonly Layer[]): Path | undefined {
  const own = new Set(expand([feature]).map(({ layer }) => layer));
  let found: Path | undefined;
  for (const layer of own) {
    walk<Node>(layer.options, (node, path) => {
      if (isRecord(node)) return found === undefined;
      if (!own.has(setterOf(defaults, path)?.layer ?? layer)) found ??= [...path];
      return false;
    });
  }
  return found;
}

/** A feature applies once, at its last place. So importing one that the defaults import lifts it over them. */
export function warnOfImportsThatUndoDefaults(
  inDefaults: readonly Feature[],
  defaults: readonly Layer[],
  findings: Findings,
): void {
  const members = new Set(inDefaults);
  for (const feature of inDefaults) {
    const importers = feature.dependents.filter((each) => !members.has(each));
    const path = importers.length > 0 ? overriddenPath(feature, defaults) : undefined;
    if (!path) continue;
    const message = `The defaults also import ${quote(feature.name)}. Here it applies above them, and undoes what they set at ${formatPath(path)}.`;
    for (const { document } of importers)
      findings.warnings.push(problemAt(document, ["imports"], message, "Remove this import."));
  }
}
