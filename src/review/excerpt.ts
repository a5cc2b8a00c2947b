import type { Catalog } from "../catalog/catalog.js";
import type { Feature } from "../catalog/feature.js";
import { fold } from "../merge/fold.js";
import { Findings } from "../model/error.js";
import { childOf, isRecord, type Json } from "../model/json.js";
import type { Layer, Node, NodeRecord } from "../model/layer.js";
import type { Snapshot } from "../provider/snapshot.js";
import { optionPathOf, placeholdersIn } from "../resolve/placeholder-syntax.js";
import { Resolution } from "../resolve/resolution.js";

// A review reads every feature alone. If thousands of them add to one large object, whole reads cost the product of
// the two. An excerpt leaves out the entries that are sure to be just as they are in the defaults.

/** Some keys of an object, each with its own part. `true` is all of a value. */
type Part = true | Map<string, Part>;

/** Features, with their imports, on top of one revision's defaults. */
export interface Side {
  readonly snapshot: Snapshot;
  readonly applied: readonly Feature[];
}

function valuesUnder(values: readonly Node[], key: string): Node[] {
  return values.map((value) => childOf(value, key)).filter((value) => value !== undefined);
}

/** Only plain objects merge key by key, with no entry bearing on another. */
function isPlain(value: Node): boolean {
  return isRecord(value) && !Object.hasOwn(value, "$type");
}

/** What the patches can change, given what each side's defaults hold at the same path. */
function partUnder(patches: readonly Node[], defaults: readonly (readonly Node[])[]): Part {
  const merges = defaults.every((values) => values.length > 0 && values.every(isPlain));
  if (!merges || !patches.every(isPlain)) return true;
  const keys = new Set((patches as NodeRecord[]).flatMap(Object.keys));
  const under = (key: string): Part =>
    partUnder(
      valuesUnder(patches, key),
      defaults.map((values) => valuesUnder(values, key)),
    );
  return new Map(Array.from(keys, (key) => [key, under(key)]));
}

function overlap(a: Part, b: Part | undefined): boolean {
  if (b === undefined) return false;
  return a === true || b === true || [...a].some(([key, inner]) => overlap(inner, b.get(key)));
}

function including(part: Part | undefined, [key, ...rest]: readonly string[]): Part {
  if (key === undefined || part === true) return true;
  return (part ?? new Map<string, Part>()).set(key, including(part?.get(key), rest));
}

const namedByDefaults = new WeakMap<Catalog, Part>();

/** The options that the placeholders of the defaults may name. */
function namedIn(catalog: Catalog): Part {
  let named = namedByDefaults.get(catalog);
  if (named) return named;
  const origins = new Set(catalog.defaults.map(({ origin }) => origin));
  named = catalog.interpolated
    .filter(({ site }) => origins.has(site.layer.origin))
    .flatMap(({ parts }) => placeholdersIn(parts).flatMap(({ alternatives }) => alternatives))
    .map(optionPathOf)
    .reduce<Part>((part, path) => (path ? including(part, path) : part), new Map());
  namedByDefaults.set(catalog, named);
  return named;
}

const placesOfKeys = new WeakMap<NodeRecord, Map<string, number>>();

/** The keys keep their order, which is the order in which differences are listed. */
function inOrder(record: NodeRecord, keys: string[]): string[] {
  if (keys.length < 2) return keys;
  const places = placesOfKeys.get(record) ?? new Map(Object.keys(record).map((key, index) => [key, index]));
  placesOfKeys.set(record, places);
  return keys.sort((a, b) => (places.get(a) as number) - (places.get(b) as number));
}

function cut(value: Node, part: Part): Node {
  if (part === true) return value;
  const record = value as NodeRecord;
  const keys = [...part.keys()].filter((key) => Object.hasOwn(record, key));
  const kept: Record<string, Node> = {};
  for (const key of inOrder(record, keys)) kept[key] = cut(record[key] as Node, part.get(key) as Part);
  return Object.isFrozen(record) ? Object.freeze(kept) : kept;
}

function optionsOf(layers: readonly Layer[]): Node[] {
  return layers.map(({ options }) => options);
}

/** The part of the options that the features of any side can change. */
export class Excerpt {
  readonly #part: Part;
  /** Whether a placeholder of the defaults may carry a change to somewhere else. */
  readonly #spreads: boolean;

  constructor(readonly sides: readonly Side[]) {
    const catalogs = sides.map(({ snapshot }) => snapshot.catalog);
    const part = partUnder(
      sides.flatMap(({ applied }) => applied.map(({ layer }) => layer.options)),
      catalogs.map(({ defaults }) => optionsOf(defaults)),
    );
    this.#part = part;
    this.#spreads = catalogs.some((catalog) => overlap(part, namedIn(catalog)));
  }

  /** That part of a key on each side, resolved. It gives `undefined` if only a whole read can tell, as for an error. */
  read(key: string): (Json | undefined)[] | undefined {
    if (this.#spreads && this.sides.some(({ snapshot }) => snapshot.catalog.keys.refersToOptions(key)))
      return undefined;
    const part = this.#part === true || this.#part.get(key);
    if (!part) return this.sides.map(() => undefined);
    return new Findings().attempt(() =>
      this.sides.map(({ snapshot: { reader }, applied }) => {
        const layers = reader.layersWith(applied);
        const merged = fold(valuesUnder(optionsOf(layers), key).map((value) => cut(value, part)));
        if (typeof merged !== "object" || Object.isFrozen(merged)) return merged as Json | undefined;
        // The layers are whole, since a placeholder may name anything.
        return new Resolution(layers, reader.rules).resolve(merged, [key]);
      }),
    );
  }
}
