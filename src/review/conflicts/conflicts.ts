import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import type { Json } from "../../model/json.js";
import type { Path } from "../../model/path.js";
import { commutingPairs } from "./commuting-pairs.js";
import { type Contest, contestsAmong } from "./contested-paths.js";
import { HarmlessPairs } from "./harmless-pairs.js";

/**
 * The features whose order decides the value at one path. Two of them conflict if they are on different sides
 * and not listed in `except`. A list of the pairs themselves would grow with the square of the features.
 */
export interface Conflict {
  readonly path: Path;
  readonly sides: readonly Side[];
  readonly except: readonly (readonly [string, string])[];
}

export interface Side {
  /** What they set, as written. It is absent for the features that merge an object into the path. */
  readonly value?: Json;
  readonly features: readonly string[];
}

/** What is left of a contest without the pairs whose order doesn't matter, or that nobody has to order. */
function conflictIn(contest: Contest, harmless: HarmlessPairs): Conflict[] {
  const { path, camps } = contest;
  const campOf = new Map(camps.flatMap((camp) => camp.claims.map(({ feature }) => [feature, camp] as const)));
  /** For each feature, those in other camps that it doesn't conflict with. */
  const friends = new Map<Feature, Set<Feature>>();
  const befriend = (a: Feature, b: Feature): void => {
    if (!campOf.has(b) || campOf.get(a) === campOf.get(b)) return;
    friends.set(a, (friends.get(a) ?? new Set<Feature>()).add(b));
    friends.set(b, (friends.get(b) ?? new Set<Feature>()).add(a));
  };
  for (const feature of campOf.keys()) for (const other of harmless.of(feature)) befriend(feature, other);
  for (const [a, b] of commutingPairs(contest)) befriend(a, b);

  const rivals = new Set<Feature>();
  for (const [feature, camp] of campOf) {
    const inOtherCamps = campOf.size - camp.claims.length;
    if ((friends.get(feature)?.size ?? 0) < inOtherCamps) rivals.add(feature);
  }
  const sides = camps.flatMap(({ effect, claims }) => {
    const features = claims.filter(({ feature }) => rivals.has(feature)).map(({ feature }) => feature.name);
    return features.length > 0 ? [{ value: effect, features }] : [];
  });
  const except = [...rivals].flatMap((a) =>
    [...(friends.get(a) ?? [])]
      .filter((b) => a.id < b.id && rivals.has(b))
      .map((b) => [a.name, b.name] as const),
  );
  return sides.length > 0 ? [{ path, sides, except }] : [];
}

/** What is left of a conflict when only the pairs with one feature count. */
function around(name: string, { path, sides, except }: Conflict): Conflict[] {
  const own = sides.find(({ features }) => features.includes(name));
  if (!own) return [];
  const friends = new Set(except.filter((pair) => pair.includes(name)).flat());
  const others = sides
    .filter((side) => side !== own)
    .map((side) => ({ ...side, features: side.features.filter((each) => !friends.has(each)) }))
    .filter(({ features }) => features.length > 0);
  const left = new Set(others.flatMap(({ features }) => features));
  return [
    {
      path,
      sides: [{ ...own, features: [name] }, ...others],
      except: except.filter(([a, b]) => left.has(a) && left.has(b)),
    },
  ];
}

/**
 * The paths at which the order of two features changes the merged options: among all features, among several
 * that are named, or between one and any other.
 */
export function findConflicts(catalog: Catalog, named: readonly Feature[] = []): Conflict[] {
  const chosen = [...new Set(named)];
  const harmless = new HarmlessPairs(catalog);
  const defaults = catalog.defaults.map(({ options }) => options);
  const contests = contestsAmong(chosen.length > 1 ? chosen : catalog.features, defaults);
  const conflicts = contests.flatMap((contest) => conflictIn(contest, harmless));
  const only = chosen.length === 1 ? chosen[0] : undefined;
  return only ? conflicts.flatMap((conflict) => around(only.name, conflict)) : conflicts;
}
