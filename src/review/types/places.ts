import { recordOf } from "../../merge/runs.js";
import { isList } from "../../model/json.js";
import {
  Append,
  CONFIGURABLE_LIST,
  Delete,
  LIQUID_STRING,
  type Node,
  type NodeRecord,
  Replace,
  SLOT_STRING,
} from "../../model/layer.js";
import { SLOT_STRING_KEYS } from "../../resolve/slot-string.js";
import { templateType } from "../template-type.js";

/** What some layer holds at a path. */
export interface Held {
  readonly node: Node;
  /** It is part of the defaults, or an item of an array: something that is really there. */
  readonly isBase: boolean;
  /** There may be nothing below it to merge with. */
  readonly starts: boolean;
}

function isEntry(value: Node): boolean {
  const entry = recordOf(value);
  return entry !== undefined && ("$value" in entry || "$order" in entry);
}

/** The keys that a layer may write, without a `$type`, to change a part of a template of this type. */
function partKeys(type: string, records: readonly NodeRecord[]): readonly string[] {
  if (type === SLOT_STRING) return SLOT_STRING_KEYS;
  if (type === LIQUID_STRING) return ["base", "arguments"];
  return records.flatMap((record) => Object.keys(record).filter((key) => isEntry(record[key] as Node)));
}

/** All that the layers hold at one path, sorted by what it can become. */
export class Place {
  /** The `$type` of each template here. */
  readonly templateTypes = new Set<string>();
  /** Every object here, templates and their parts included. */
  readonly records: NodeRecord[];
  /** The objects that can end up as plain ones. */
  readonly objects: Held[] = [];
  #children: Map<string, Place> | undefined;

  constructor(
    readonly held: readonly Held[],
    /** Whether there is a value here whenever its parent is an object. */
    readonly isRequired: boolean,
    readonly configurableValues: boolean,
  ) {
    const typeOf = (record: NodeRecord): string | undefined => templateType(record, { configurableValues });
    this.records = held.map(({ node }) => recordOf(node)).filter((record) => record !== undefined);
    for (const type of this.records.map(typeOf)) if (type) this.templateTypes.add(type);
    const parts = new Set([...this.templateTypes].flatMap((type) => partKeys(type, this.records)));
    const isPart = (keys: string[]): boolean => keys.length > 0 && keys.every((key) => parts.has(key));
    // Once any layer puts something else here, each object may be the first of a new one.
    const canVanish = this.records.length < held.length || this.templateTypes.size > 0;
    for (const { node, isBase, starts } of held) {
      const record = recordOf(node);
      if (!record || typeOf(record) || isPart(Object.keys(record))) continue;
      this.objects.push({ node: record, isBase, starts: starts || canVanish || node instanceof Replace });
    }
  }

  /** The items of all the arrays and configurable lists here, if there are any of those. */
  items(): Place | undefined {
    const arrays = this.held.map(({ node }) => (node instanceof Append ? node.items : node)).filter(isList);
    const isConfigurable = this.templateTypes.has(CONFIGURABLE_LIST);
    if (arrays.length === 0 && !isConfigurable) return undefined;
    const entries = isConfigurable ? this.records.flatMap((record) => Object.values(record)) : [];
    const values = entries.map((entry) => recordOf(entry)?.$value).filter((value) => value !== undefined);
    const held = [...arrays.flat(), ...values].map((node) => ({ node, isBase: true, starts: true }));
    return new Place(held, false, this.configurableValues);
  }

  children(): ReadonlyMap<string, Place> {
    if (this.#children) return this.#children;
    const byKey = new Map<string, Held[]>();
    for (const held of this.objects) {
      for (const [key, node] of Object.entries(held.node as NodeRecord)) {
        if (!byKey.has(key)) byKey.set(key, []);
        byKey.get(key)?.push({ ...held, node });
      }
    }
    const starters = this.objects.filter(({ starts }) => starts).length;
    this.#children = new Map();
    for (const [key, held] of byKey) {
      const isAlwaysThere =
        held.filter(({ starts }) => starts).length === starters &&
        !held.some(({ node }) => node instanceof Delete);
      const own = isAlwaysThere ? held : held.map((each) => ({ ...each, starts: true }));
      const isRequired = isAlwaysThere && held.some(({ isBase }) => isBase);
      this.#children.set(key, new Place(own, isRequired, this.configurableValues));
    }
    return this.#children;
  }
}
