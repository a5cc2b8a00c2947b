import type { Catalog } from "../../catalog/catalog.js";
import { type Findings, OptifoldError } from "../../model/error.js";
import { optionPathOf, placeholdersIn } from "../../resolve/placeholder-syntax.js";
import { Resolution, type Rules } from "../../resolve/resolution.js";

/** Warns of each cycle that a read of the defaults meets. It is no error, since a feature may break the cycle. */
export function warnOfCycles({ defaults, interpolated }: Catalog, rules: Rules, findings: Findings): void {
  const origins = new Set(defaults.map(({ origin }) => origin));
  const keys = new Set(defaults.flatMap(({ options }) => Object.keys(options)));
  const resolution = new Resolution(defaults, { ...rules, forgiving: true });
  const reported = new Set<string>();
  const tried = new Set<string>();
  for (const { site, parts } of interpolated) {
    if (!origins.has(site.layer.origin)) continue;
    // Every cycle passes through an option that some placeholder names.
    for (const alternative of placeholdersIn(parts).flatMap(({ alternatives }) => alternatives)) {
      const path = optionPathOf(alternative);
      if (!path || !keys.has(path[0] as string) || tried.has(alternative.name)) continue;
      tried.add(alternative.name);
      try {
        resolution.option(path);
      } catch (error) {
        if (!(error instanceof OptifoldError)) throw error;
        const cycle = resolution.cycles.get(error);
        if (cycle === undefined || reported.has(cycle)) continue;
        reported.add(cycle);
        findings.warnings.push(...error.problems);
      }
    }
  }
}
