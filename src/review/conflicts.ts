import { expand } from "../catalog/imports.js";
import type { Catalog, Feature } from "../catalog/model.js";
import { fold } from "../merge/fold.js";
import { recordOf, runsOf } from "../merge/runs.js";
import { asWritten } from "../merge/written.js";
import { OptifoldError } from "../model/error.js";
import { childOf, isRecord, type Json, sameJson } from "../model/json.js";
import { Append, type Node, type NodeRecord } from "../model/layer.js";
import type { Path } from "../model/path.js";
import { compareText } from "../model/text.js";
import { Exemptions } from "./exemptions.js";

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

/** What one feature and its imports hold at a path, lowest first. */
interface Holder {
  readonly feature: Feature;
  readonly values: Node[];
}

interface Camp {
  readonly value: Json | undefined;
  readonly holders: Holder[];
}

/** A fold that stands for a bad `$append` too, which `check` reports. */
function outcome(values: readonly Node[]): Json {
  try {
    const folded = fold(values);
    return folded === undefined ? { $delete: true } : asWritten(folded);
  } catch (error) {
    if (!(error instanceof OptifoldError)) throw error;
    return asWritten(values.at(-1) as Node);
  }
}

/** What values leave at their path, whatever is below them; `undefined` if they merge with it. */
function effectOf(values: readonly Node[]): Json | undefined {
  if (values.every(isRecord)) return undefined;
  const value = outcome(values);
  return values.every((each) => each instanceof Append) ? { $append: value } : value;
}

function withSortedKeys(_: string, value: unknown): unknown {
  return isRecord(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => compareText(a, b)))
    : value;
}

function campsOf(holders: readonly Holder[]): Camp[] {
  const camps = new Map<string | undefined, Camp>();
  for (const holder of holders) {
    const value = effectOf(holder.values);
    if (sameJson({ $append: [] }, value)) continue;
    const id = JSON.stringify(value, typeof value === "object" ? withSortedKeys : undefined);
    if (!camps.has(id)) camps.set(id, { value, holders: [] });
    camps.get(id)?.holders.push(holder);
  }
  return [...camps.values()];
}

class Finder {
  readonly conflicts: Conflict[] = [];

  constructor(readonly exemptions: Exemptions) {}

  /** `below` is what the defaults hold at the path. Only paths that several features hold are visited. */
  visit(path: Path, holders: readonly Holder[], below: readonly Node[]): void {
    const camps = campsOf(holders);
    if (camps.length > 1) this.#report(path, camps, below);
    const run = runsOf(below).at(-1);
    const records = below.slice(run?.start, run?.end).map(recordOf);
    for (const [key, children] of childrenOf(camps.find(({ value }) => value === undefined)?.holders ?? [])) {
      if (children.length > 1)
        this.visit(
          [...path, key],
          children,
          records.flatMap((record) =>
            record && Object.hasOwn(record, key) ? [childOf<Node>(record, key) as Node] : [],
          ),
        );
    }
  }

  #report(path: Path, camps: readonly Camp[], below: readonly Node[]): void {
    const campOf = new Map(
      camps.flatMap((camp) => camp.holders.map(({ feature }) => [feature, camp] as const)),
    );
    const friends = new Map([...campOf.keys()].map((feature) => [feature, new Set<Feature>()]));
    const exempt = (a: Feature, b: Feature): void => {
      if (!campOf.has(b) || campOf.get(a) === campOf.get(b)) return;
      friends.get(a)?.add(b);
      friends.get(b)?.add(a);
    };
    for (const feature of campOf.keys())
      for (const other of this.exemptions.of(feature)) exempt(feature, other);
    for (const [a, b] of commuting(camps, below)) exempt(a, b);

    const hasRival = (feature: Feature): boolean =>
      (friends.get(feature)?.size ?? 0) < campOf.size - (campOf.get(feature)?.holders.length ?? 0);
    const rivals = [...campOf.keys()].filter(hasRival);
    if (rivals.length === 0) return;
    const sides = camps
      .map(({ value, holders }) => ({
        value,
        features: holders.flatMap(({ feature }) => (hasRival(feature) ? [feature.name] : [])),
      }))
      .filter(({ features }) => features.length > 0);
    const except = rivals.flatMap((a) =>
      [...(friends.get(a) ?? [])]
        .filter((b) => a.id < b.id && hasRival(b))
        .map((b) => [a.name, b.name] as const),
    );
    this.conflicts.push({ path, sides, except });
  }
}

function childrenOf(holders: readonly Holder[]): Map<string, Holder[]> {
  const children = new Map<string, Holder[]>();
  for (const { feature, values } of holders) {
    for (const record of values as NodeRecord[]) {
      for (const [key, value] of Object.entries(record)) {
        const list = children.get(key) ?? [];
        if (list.length === 0) children.set(key, list);
        if (list.at(-1)?.feature === feature) list.at(-1)?.values.push(value);
        else list.push({ feature, values: [value] });
      }
    }
  }
  return children;
}

/** A merge can agree with an object that replaces, and it leaves alone a text that is laid over a slot string. */
function* commuting(camps: readonly Camp[], below: readonly Node[]): Generator<[Feature, Feature]> {
  const mergers = camps.find(({ value }) => value === undefined)?.holders ?? [];
  for (const { value, holders } of camps) {
    const { values } = holders[0] as Holder;
    if (!recordOf(values.at(-1)) && typeof value !== "string") continue;
    for (const merger of value === undefined ? [] : mergers) {
      if (
        !sameJson(
          outcome([...below, ...values, ...merger.values]),
          outcome([...below, ...merger.values, ...values]),
        )
      )
        continue;
      for (const { feature } of holders) yield [feature, merger.feature];
    }
  }
}

/** What is left of a conflict when only the pairs with one feature count. */
function around(name: string, { path, sides, except }: Conflict): Conflict[] {
  const friends = new Set(except.filter((pair) => pair.includes(name)).flat());
  const left = sides
    .map((side) => ({
      ...side,
      features: side.features.includes(name) ? [name] : side.features.filter((each) => !friends.has(each)),
    }))
    .filter(({ features }) => features.length > 0);
  const names = new Set(left.flatMap(({ features }) => features));
  return names.has(name)
    ? [{ path, sides: left, except: except.filter((pair) => pair.every((each) => names.has(each))) }]
    : [];
}

/**
 * The paths at which the order of two features changes the merged options: among all features, among several
 * that are named, or between one and any other.
 */
export function findConflicts(catalog: Catalog, named: readonly Feature[] = []): Conflict[] {
  const [first, ...others] = new Set(named);
  const features = first && others.length > 0 ? [first, ...others] : catalog.features;
  const finder = new Finder(new Exemptions(catalog));
  const holders = features.map((feature) => ({
    feature,
    values: expand([feature]).map(({ layer }) => layer.options),
  }));
  finder.visit(
    [],
    holders,
    catalog.defaults.map(({ options }) => options),
  );
  const conflicts = finder.conflicts.sort((a, b) => compareText(a.path.join("\0"), b.path.join("\0")));
  return first && others.length === 0
    ? conflicts.flatMap((conflict) => around(first.name, conflict))
    : conflicts;
}
