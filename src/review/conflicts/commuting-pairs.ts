import type { Feature } from "../../catalog/feature.js";
import { asWritten } from "../../merge/as-written.js";
import { recordOf } from "../../merge/runs.js";
import { childOf, isList, type Json, sameJson } from "../../model/json.js";
import type { Node } from "../../model/layer.js";
import { type Camp, type Claim, type Contest, idOf, mergersIn, outcomeOf } from "./contested-paths.js";

type Claims = readonly Claim[];

/** A file that is reached twice applies only at its last place. Its objects and markers are then the same nodes. */
function outcome(below: readonly Node[], first: Claim, second: Claim): Json {
  const values = [...below, ...first.values, ...second.values];
  return outcomeOf(
    values.filter((value, index) => typeof value !== "object" || values.lastIndexOf(value) === index),
  );
}

/** A merge can agree with an object that replaces, and it leaves alone a text that is laid over a slot string. */
function* againstMerges(camps: readonly Camp[]): Generator<readonly [Claims, Claims]> {
  for (const { effect, claims } of camps) {
    const sample = claims[0] as Claim;
    if (typeof effect === "string" || (effect !== undefined && recordOf(sample.values.at(-1))))
      yield [claims, mergersIn(camps)];
  }
}

/** An array ends with the items of whichever feature comes last. So two agree only if one's items end the other's. */
function* againstAppends(camps: readonly Camp[]): Generator<readonly [Claims, Claims]> {
  const appenders = new Map<string | undefined, Camp>();
  const lengths = new Set<number>();
  for (const camp of camps) {
    const items = childOf(camp.effect, "$append");
    if (!isList(items)) continue;
    appenders.set(idOf(items), camp);
    lengths.add(items.length);
  }
  for (const camp of camps) {
    const items = childOf(camp.effect, "$append") ?? camp.effect;
    if (!isList(items)) continue;
    for (const length of lengths) {
      const other = length <= items.length && appenders.get(idOf(items.slice(-length)));
      if (other && other !== camp) yield [camp.claims, other.claims];
    }
  }
}

/** Sorts claims into those that `outcome` can't tell apart against `others`, so that one of each is tried. */
function alike(claims: Claims, others: Claims): Claims[] {
  const numbers = new Map(others.flatMap(({ values }) => values).map((value, index) => [value, index]));
  const groups = new Map<string, Claim[]>();
  for (const claim of claims) {
    const id = claim.values.map((value) => numbers.get(value) ?? `=${idOf(asWritten(value))}`).join();
    const group = groups.get(id) ?? [];
    groups.set(id, group);
    group.push(claim);
  }
  return [...groups.values()];
}

/** The pairs of features in different camps whose two orders give the same value all the same. */
export function* commutingPairs({ camps, below }: Contest): Generator<readonly [Feature, Feature]> {
  for (const [ours, theirs] of [...againstMerges(camps), ...againstAppends(camps)]) {
    const opponents = alike(theirs, ours);
    for (const group of alike(ours, theirs)) {
      for (const others of opponents) {
        const [a, b] = [group[0] as Claim, others[0] as Claim];
        if (!sameJson(outcome(below, a, b), outcome(below, b, a))) continue;
        for (const one of group) for (const other of others) yield [one.feature, other.feature];
      }
    }
  }
}
