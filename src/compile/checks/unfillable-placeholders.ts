import type { Catalog } from "../../catalog/catalog.js";
import { foldKey } from "../../merge/fold.js";
import { recordOf } from "../../merge/runs.js";
import { Findings, OptifoldError } from "../../model/error.js";
import { childOf, walk } from "../../model/json.js";
import { Append, Delete, type Node, problemIn } from "../../model/layer.js";
import { formatPath } from "../../model/path.js";
import { quote } from "../../model/text.js";
import {
  type Alternative,
  Interpolated,
  looksOutside,
  optionPathOf,
  type Parts,
  type PipeCall,
  type Placeholder,
  placeholdersIn,
} from "../../resolve/placeholder-syntax.js";
import { missingHint, REFUSAL_HINT, refusal } from "../../resolve/placeholders.js";
import type { Rules } from "../../resolve/resolution.js";
import { warnOfCycles } from "./placeholder-cycles.js";

/** Whether a layer's value could have something at a path. Appends and templates get the benefit of the doubt. */
function mayHold(root: Node, path: readonly string[]): boolean {
  let node: Node | undefined = root;
  for (const key of path) {
    const record = recordOf(node);
    if (node instanceof Append || node instanceof Interpolated || (record?.$type && /^\d+$/.test(key)))
      return true;
    node = childOf(record ?? (Array.isArray(node) ? node : undefined), key);
  }
  return node !== undefined && !(node instanceof Delete);
}

/** The strings of the defaults that later defaults replace, such as a secret that a developer's file stands in for. */
function replacedIn({ defaults, interpolated }: Catalog): Set<Interpolated> {
  // A feature that the defaults import can also be selected, and then lies over them.
  const origins = new Set(defaults.flatMap(({ feature, origin }) => (feature === undefined ? [origin] : [])));
  const replaced = new Set(interpolated.filter(({ site }) => origins.has(site.layer.origin)));
  for (const key of new Set(Array.from(replaced, ({ site }) => String(site.path[0])))) {
    // A fold that fails is for a read to report.
    const merged = new Findings().attempt(() => foldKey(defaults, key));
    walk(merged, (node) => void (node instanceof Interpolated && replaced.delete(node)));
  }
  return replaced;
}

/** Reports unknown pipes, cycles in the defaults and, under `onMissing: "verify"`, each placeholder that nothing could fill. */
export function verifyPlaceholders(catalog: Catalog, rules: Rules, findings: Findings): void {
  const { outside, pipes, onMissing } = rules;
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
  /** The pipe that refuses an alternative's outside value, which no request can change. */
  const refusedBy = (alternative: Alternative): PipeCall | undefined => {
    let value =
      looksOutside(alternative) && outside?.canRead(alternative) ? outside.get(alternative) : undefined;
    for (const pipe of alternative.pipes) {
      if (value === undefined) break;
      value = pipes.apply(pipe, value);
      if (value === undefined) return pipe;
    }
    return undefined;
  };
  const isOutside = (alternative: Alternative): boolean =>
    looksOutside(alternative) && (!outside?.canRead(alternative) || outside.get(alternative) !== undefined);
  const canSupply = (alternative: Alternative): boolean => {
    const path = optionPathOf(alternative);
    if (path && isOption(path)) return true;
    if (isOutside(alternative)) return refusedBy(alternative) === undefined;
    return alternative.fallback !== undefined && unfillable(alternative.fallback).length === 0;
  };
  const unfillable = (parts: Parts): Placeholder[] =>
    parts
      .filter((part) => typeof part !== "string")
      .filter(({ alternatives }) => !alternatives.some(canSupply));

  const replaced = replacedIn(catalog);
  for (const node of catalog.interpolated) {
    const { site, parts } = node;
    try {
      // The command line doesn't have the app's own pipes, and so can't tell which are unknown.
      const alternatives = outside ? placeholdersIn(parts).flatMap((each) => each.alternatives) : [];
      for (const alternative of alternatives) for (const pipe of alternative.pipes) pipes.check(pipe);
      for (const placeholder of onMissing === "verify" && !replaced.has(node) ? unfillable(parts) : []) {
        const subject = `placeholder ${quote(placeholder.written)} in ${formatPath(site.path)}`;
        const pipe = placeholder.alternatives.map(refusedBy).find(Boolean);
        findings.errors.push(
          pipe
            ? problemIn(site, `The ${subject} ${refusal(pipe)}.`, REFUSAL_HINT)
            : problemIn(site, `Nothing can supply the ${subject}.`, missingHint(placeholder)),
        );
      }
    } catch (error) {
      if (!(error instanceof OptifoldError)) throw error;
      for (const { message, hint } of error.problems) findings.errors.push(problemIn(site, message, hint));
    }
  }
  if (catalog.interpolated.length > 0) warnOfCycles(catalog, rules, findings);
}
