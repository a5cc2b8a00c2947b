import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { asWritten } from "../../merge/as-written.js";
import { fold } from "../../merge/fold.js";
import { recordOf, runsOf } from "../../merge/runs.js";
import { Findings } from "../../model/error.js";
import { isRecord, type Json, sameJson } from "../../model/json.js";
import { Append, type Node, type NodeRecord } from "../../model/layer.js";
import type { Path } from "../../model/path.js";
import { sortedByKey } from "../../model/text.js";
import { LiquidSource } from "../../resolve/liquid/string.js";

/** What one feature and its imports hold at a path, lowest first. */
export interface Claim {
  readonly feature: Feature;
  readonly values: Node[];
}

/** The claims on a path that have the same effect. */
export interface Camp {
  /** What they leave at the path, as written; `undefined` if they merge an object into it. */
  readonly effect: Json | undefined;
  readonly claims: Claim[];
}

/** A path at which features have different effects. */
export interface Contest {
  readonly path: Path;
  readonly camps: readonly Camp[];
  /** What the defaults hold there, lowest first. */
  readonly below: readonly Node[];
}

/** The fold as written. A bad `$append`, which `check` reports, stands for itself. */
export function outcomeOf(values: readonly Node[]): Json {
  const findings = new Findings();
  const folded = findings.attempt(() => fold(values));
  if (findings.errors.length > 0) return asWritten(values.at(-1) as Node);
  return folded === undefined ? { $delete: true } : asWritten(folded);
}

function holdsLiquidSource({ file, liquid }: NodeRecord): boolean {
  return file instanceof LiquidSource || liquid instanceof LiquidSource;
}

function effectOf(values: readonly Node[]): Json | undefined {
  if (values.every(isRecord)) {
    // `{ file }` and `{ liquid }` merge like any objects, but only the later of them counts.
    const source = (values as readonly NodeRecord[]).findLast(holdsLiquidSource);
    return source && asWritten(source);
  }
  const outcome = outcomeOf(values);
  return values.every((value) => value instanceof Append) ? { $append: outcome } : outcome;
}

function withSortedKeys(_: string, value: unknown): unknown {
  if (!isRecord(value)) return value;
  return Object.fromEntries(sortedByKey(Object.entries(value)));
}

/** The same text for equal values, whatever the order of their keys. */
export function idOf(value: Json | undefined): string | undefined {
  return JSON.stringify(value, typeof value === "object" ? withSortedKeys : undefined);
}

function campsOf(claims: readonly Claim[]): Camp[] {
  const camps = new Map<string | undefined, Camp>();
  for (const claim of claims) {
    const effect = effectOf(claim.values);
    if (sameJson({ $append: [] }, effect)) continue;
    const id = idOf(effect);
    const camp = camps.get(id) ?? { effect, claims: [] };
    camps.set(id, camp);
    camp.claims.push(claim);
  }
  return [...camps.values()];
}

/** The claims that merge an object into a path. */
export function mergersIn(camps: readonly Camp[]): readonly Claim[] {
  return camps.find(({ effect }) => effect === undefined)?.claims ?? [];
}

function claimsByKey(mergers: readonly Claim[]): Map<string, Claim[]> {
  const byKey = new Map<string, Claim[]>();
  for (const { feature, values } of mergers) {
    for (const [key, value] of (values as NodeRecord[]).flatMap(Object.entries)) {
      const claims = byKey.get(key) ?? [];
      byKey.set(key, claims);
      const last = claims.at(-1);
      if (last?.feature === feature) last.values.push(value);
      else claims.push({ feature, values: [value] });
    }
  }
  return byKey;
}

/** What the objects that are left standing hold under a key. */
function valuesUnder(values: readonly Node[], key: string): Node[] {
  const run = runsOf(values).at(-1);
  const records = values.slice(run?.start, run?.end).map(recordOf);
  return records.flatMap((record) => (record && Object.hasOwn(record, key) ? [record[key] as Node] : []));
}

/** Walks all features' options at once, and only where several have a claim, so that no pair is ever tried. */
export function contestsAmong(features: readonly Feature[], defaults: readonly NodeRecord[]): Contest[] {
  const contests: Contest[] = [];
  const visit = (path: Path, claims: readonly Claim[], below: readonly Node[]): void => {
    const camps = campsOf(claims);
    if (camps.length > 1) contests.push({ path, camps, below });
    for (const [key, inner] of sortedByKey(claimsByKey(mergersIn(camps)))) {
      if (inner.length > 1) visit([...path, key], inner, valuesUnder(below, key));
    }
  };
  const claimOf = (feature: Feature): Claim => ({
    feature,
    values: expand([feature]).map(({ layer }) => layer.options),
  });
  visit([], features.map(claimOf), defaults);
  return contests;
}
