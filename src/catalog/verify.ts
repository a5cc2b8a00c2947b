import { recordOf } from "../merge/runs.js";
import { type Findings, OptifoldError } from "../model/error.js";
import { childOf } from "../model/json.js";
import { Append, type Node, problemIn } from "../model/layer.js";
import { formatPath } from "../model/path.js";
import { quote } from "../model/text.js";
import type { OutsideValues } from "../resolve/outside.js";
import {
  type Alternative,
  Interpolated,
  optionPathOf,
  type Parts,
  placeholdersIn,
} from "../resolve/placeholder-syntax.js";
import { MISSING_HINT, type Supplies } from "../resolve/placeholders.js";
import type { Catalog } from "./model.js";

/** Whether a layer's value could have something at a path. Appends and templates get the benefit of the doubt. */
function mayHold(root: Node, path: readonly string[]): boolean {
  let node: Node | undefined = root;
  for (const key of path) {
    const record = recordOf(node);
    if (node instanceof Append || node instanceof Interpolated || (record?.$type && /^\d+$/.test(key)))
      return true;
    node = childOf(record ?? (Array.isArray(node) ? node : undefined), key);
  }
  return node !== undefined;
}

/** Reports unknown pipes and, under `onMissing: "verify"`, each placeholder that nothing could fill. */
export function verifyPlaceholders(catalog: Catalog, supplies: Supplies, findings: Findings): void {
  const { outside, pipes, onMissing } = supplies;
  const options = new Map<string, boolean>();
  const isOption = (path: string[]): boolean => {
    const id = path.join(":");
    if (!options.has(id)) {
      const holds = (layer: { options: Node }): boolean => mayHold(layer.options, path);
      options.set(
        id,
        catalog.defaults.some(holds) ||
          catalog.keys.setters(path[0] as string).some(({ layer }) => holds(layer)),
      );
    }
    return options.get(id) as boolean;
  };
  const isOutside = (alternative: Alternative, values: OutsideValues | undefined): boolean =>
    values?.canRead(alternative)
      ? values.get(alternative) !== undefined
      : alternative.from !== "property" && alternative.from !== "literal";
  const canSupply = (alternative: Alternative): boolean => {
    const path = optionPathOf(alternative);
    if ((path && isOption(path)) || isOutside(alternative, outside)) return true;
    return alternative.fallback !== undefined && unfillable(alternative.fallback).length === 0;
  };
  const unfillable = (parts: Parts): string[] =>
    parts.flatMap((part) =>
      typeof part === "string" || part.alternatives.some(canSupply) ? [] : [part.written],
    );

  for (const { site, parts } of catalog.interpolated) {
    try {
      // The command line doesn't have the app's own pipes, and so can't tell which are unknown.
      const alternatives = outside ? placeholdersIn(parts).flatMap((each) => each.alternatives) : [];
      for (const alternative of alternatives) for (const pipe of alternative.pipes) pipes.check(pipe);
      for (const written of onMissing === "verify" ? unfillable(parts) : []) {
        const message = `Nothing can supply the placeholder ${quote(written)} in ${formatPath(site.path)}.`;
        findings.errors.push(problemIn(site, message, MISSING_HINT));
      }
    } catch (error) {
      if (!(error instanceof OptifoldError)) throw error;
      for (const { message, hint } of error.problems) findings.errors.push(problemIn(site, message, hint));
    }
  }
}
