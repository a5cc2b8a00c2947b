import type { Catalog } from "../../catalog/model.js";
import { fold } from "../../merge/fold.js";
import { recordOf } from "../../merge/runs.js";
import { childOf, isList } from "../../model/json.js";
import {
  Append,
  CONFIGURABLE_LIST,
  Delete,
  LIQUID_STRING,
  type Node,
  type NodeRecord,
  Replace,
  SLOT_STRING,
  writtenOf,
} from "../../model/layer.js";
import {
  type Alternative,
  Interpolated,
  optionPathOf,
  type Parts,
} from "../../resolve/placeholder-syntax.js";

/** `json` is any value at all. */
export type Scalar = "string" | "number" | "boolean" | "null" | "json";

/** Every kind of value that a path can have. */
export interface Shape {
  readonly scalars: ReadonlySet<Scalar>;
  /** Files may also write it as a template, a part of one, or a placeholder. */
  readonly isTemplate: boolean;
  readonly items?: Shape;
  readonly properties?: ReadonlyMap<string, Property>;
}

export interface Property {
  readonly shape: Shape;
  readonly isRequired: boolean;
}

/** What some layer holds at a path. */
interface Held {
  readonly node: Node;
  /** It is part of the defaults, or an item of an array: something that is really there. */
  readonly isBase: boolean;
  /** There may be nothing below it to merge with. */
  readonly starts: boolean;
}

const PIPE_RESULTS: Readonly<Record<string, Scalar>> = Object.freeze({
  int: "number",
  double: "number",
  bool: "boolean",
  uri: "string",
  enum: "string",
  uppercase: "string",
  lowercase: "string",
  date: "string",
  number: "string",
});

class Inference {
  readonly #open = new Set<Interpolated>();

  constructor(
    readonly catalog: Catalog,
    readonly roots: readonly Held[],
  ) {}

  shapeOf(given: readonly Held[]): Shape {
    const scalars = new Set<Scalar>();
    const items: Node[] = [];
    const records: Held[] = [];
    const type = given.map(({ node }) => this.#templateType(node)).find(Boolean);
    const shapes = given.flatMap(({ node }) =>
      node instanceof Interpolated ? this.#shapesOfText(node) : [],
    );
    let hasItems = false;
    for (const held of given) {
      const node = held.node instanceof Interpolated ? undefined : writtenOf(held.node);
      const record = recordOf(node);
      const ownType = record && (this.#templateType(record) ?? (held.isBase ? undefined : type));
      if (record && ownType === CONFIGURABLE_LIST) {
        hasItems = true;
        for (const entry of Object.values(record))
          if (recordOf(entry)?.$value !== undefined) items.push(recordOf(entry)?.$value as Node);
      } else if (record && ownType) {
        scalars.add("string");
        if (record.template === null) scalars.add("null");
      } else if (record)
        records.push({ ...held, node: record, starts: held.starts || node instanceof Replace });
      else if (node instanceof Append || isList(node)) {
        hasItems = true;
        for (const item of node instanceof Append ? node.items : node) items.push(item);
      } else if (node !== undefined && !(node instanceof Delete))
        scalars.add(node === null ? "null" : (typeof node as Scalar));
    }
    // Once any layer puts something else there, each object may be the first of a new one.
    const canVanish = records.length < given.length;
    const own: Shape = {
      scalars,
      isTemplate: type !== undefined || shapes.length > 0,
      items: hasItems ? this.shapeOf(items.map((node) => ({ node, isBase: true, starts: true }))) : undefined,
      properties:
        records.length > 0
          ? this.#properties(records.map((held) => (canVanish ? { ...held, starts: true } : held)))
          : undefined,
    };
    return shapes.reduce(union, own);
  }

  #properties(records: readonly Held[]): Map<string, Property> {
    const children = new Map<string, Held[]>();
    for (const held of records) {
      for (const [key, node] of Object.entries(held.node as NodeRecord)) {
        if (!children.has(key)) children.set(key, []);
        children.get(key)?.push({ ...held, node });
      }
    }
    const starters = records.filter(({ starts }) => starts).length;
    const properties = [...children].map(([key, held]): [string, Property] => {
      const isAlwaysThere =
        held.filter(({ starts }) => starts).length === starters &&
        !held.some(({ node }) => node instanceof Delete);
      const shape = this.shapeOf(isAlwaysThere ? held : held.map((each) => ({ ...each, starts: true })));
      return [key, { shape, isRequired: isAlwaysThere && held.some(({ isBase }) => isBase) }];
    });
    return new Map(properties);
  }

  #templateType(node: Node): string | undefined {
    const type = recordOf(node)?.$type;
    const isConfigurable =
      this.catalog.configurableValues && (type === LIQUID_STRING || type === CONFIGURABLE_LIST);
    return type === SLOT_STRING || isConfigurable ? (type as string) : undefined;
  }

  #shapesOfText(node: Interpolated): Shape[] {
    // A cycle is an error on a read, and a long chain is not worth following.
    if (this.#open.has(node) || this.#open.size > 4) return [only("json")];
    this.#open.add(node);
    const shapes = this.#shapesOfParts(node.parts);
    this.#open.delete(node);
    return shapes;
  }

  #shapesOfParts(parts: Parts): Shape[] {
    const [placeholder] = parts;
    if (parts.length !== 1 || typeof placeholder !== "object") return [only("string")];
    const kept =
      this.catalog.onMissing === "empty" || this.catalog.onMissing === "keep" ? [only("string")] : [];
    return [
      ...kept,
      ...placeholder.alternatives.flatMap((alternative) => this.#shapesOfAlternative(alternative)),
    ];
  }

  #shapesOfAlternative(alternative: Alternative): Shape[] {
    const pipe = alternative.pipes.at(-1)?.name;
    if (pipe !== undefined)
      return [only((childOf<unknown>(PIPE_RESULTS, pipe) as Scalar | undefined) ?? "json")];
    const path = optionPathOf(alternative);
    const held = this.roots.flatMap((root) => {
      const node = path?.reduce<Node | undefined>(
        (parent, key) => childOf(recordOf(parent) ?? parent, key),
        root.node,
      );
      return node === undefined ? [] : [{ ...root, node }];
    });
    const fallback = alternative.fallback ? this.#shapesOfParts(alternative.fallback) : [];
    if (held.length > 0) return [this.shapeOf(held), ...fallback];
    return alternative.from === "literal"
      ? fallback
      : [only(alternative.from === "property" ? "json" : "string"), ...fallback];
  }
}

function only(scalar: Scalar): Shape {
  return { scalars: new Set([scalar]), isTemplate: true };
}

function union(a: Shape, b: Shape): Shape {
  const both =
    a.properties && b.properties ? new Set([...a.properties.keys(), ...b.properties.keys()]) : undefined;
  const join = (key: string): [string, Property] => {
    const [x, y] = [a.properties?.get(key), b.properties?.get(key)];
    return [
      key,
      {
        shape: x && y ? union(x.shape, y.shape) : ((x ?? y)?.shape as Shape),
        isRequired: Boolean(x?.isRequired && y?.isRequired),
      },
    ];
  };
  return {
    scalars: new Set([...a.scalars, ...b.scalars]),
    isTemplate: a.isTemplate || b.isTemplate,
    items: a.items && b.items ? union(a.items, b.items) : (a.items ?? b.items),
    properties: both ? new Map([...both].map(join)) : (a.properties ?? b.properties),
  };
}

/** The shape of all options, under any selection and in any environment. */
export function inferShape(catalog: Catalog): Shape {
  const defaults = fold([{}, ...catalog.defaults.map(({ options }) => options)]) as Node;
  const patches = [...catalog.otherDefaults, ...catalog.features].map(({ layer }) => ({
    node: layer.options,
    isBase: false,
    starts: false,
  }));
  const roots = [{ node: defaults, isBase: true, starts: true }, ...patches];
  return new Inference(catalog, roots).shapeOf(roots);
}
