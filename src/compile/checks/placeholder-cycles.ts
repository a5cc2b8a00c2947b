import type { Catalog } from "../../catalog/catalog.js";
import { type Findings, OptifoldError } from "../../model/error.js";
import type { Path } from "../../model/path.js";
import { OutsideValues } from "../../resolve/outside-values.js";
import { optionPathOf, placeholdersIn } from "../../resolve/placeholder-syntax.js";
import { Resolution, type Rules } from "../../resolve/resolution.js";

/** Has no values, so that every placeholder goes on to its defaults and alternatives. */
class NothingOutside extends OutsideValues {
  override get(): undefined {
    return undefined;
  }
}

/** The options that placeholders of the defaults name. Every cycle passes through one of them. */
function namedOptions({ defaults, interpolated }: Catalog): Path[] {
  const origins = new Set(defaults.map(({ origin }) => origin));
  const alternatives = interpolated
    .filter(({ site }) => origins.has(site.layer.origin))
    .flatMap(({ parts }) => placeholdersIn(parts))
    .flatMap((placeholder) => placeholder.alternatives);
  const paths = new Map<string, Path>();
  for (const alternative of alternatives) {
    const path = optionPathOf(alternative);
    if (path) paths.set(alternative.name, path);
  }
  return [...paths.values()];
}

/** The cycle that a read of the option meets, if it meets one. */
function cycleAt(path: Path, resolution: Resolution): { id: string; error: OptifoldError } | undefined {
  try {
    resolution.option(path);
    return undefined;
  } catch (error) {
    if (!(error instanceof OptifoldError)) throw error;
    const id = resolution.cycles.get(error);
    return id === undefined ? undefined : { id, error };
  }
}

/** Warns of each cycle in the defaults. It is no error, since a feature may break the cycle. */
export function warnOfCycles(catalog: Catalog, rules: Rules, findings: Findings): void {
  const real = new Resolution(catalog.defaults, { ...rules, forgiving: true });
  // A first try without outside values spares the app's resolvers from calls that no read may need.
  const outside = new NothingOutside([], () => undefined);
  const trial = new Resolution(catalog.defaults, { ...real.rules, outside });
  const reported = new Set<string>();
  for (const path of namedOptions(catalog)) {
    const cycle = cycleAt(path, trial) && cycleAt(path, real);
    if (!cycle || reported.has(cycle.id)) continue;
    reported.add(cycle.id);
    findings.warnings.push(...cycle.error.problems);
  }
}
