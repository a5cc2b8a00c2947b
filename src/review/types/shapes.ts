import type { Catalog } from "../../catalog/catalog.js";
import { fold } from "../../merge/fold.js";
import { CONFIGURABLE_LIST, type Node, writtenOf } from "../../model/layer.js";
import { resultOfPipe } from "../../resolve/pipes.js";
import {
  type Alternative,
  Interpolated,
  looksOutside,
  optionPathOf,
  type Parts,
  solePlaceholder,
} from "../../resolve/placeholder-syntax.js";
import { Place } from "./places.js";

/** `json` is any value at all. */
export type Scalar = "string" | "number" | "boolean" | "null" | "json";

/** Every kind of value that a path can have. */
export interface Shape {
  readonly scalars: ReadonlySet<Scalar>;
  /** Files may also write it as a template, or a part of one. */
  readonly isTemplate: boolean;
  readonly items?: Shape;
  readonly properties?: ReadonlyMap<string, Property>;
}

export interface Property {
  readonly shape: Shape;
  readonly isRequired: boolean;
}

/** A type spells out each copy that placeholders make, so past these bounds it says only `json`. */
const MOST_LINKS = 8;
const MOST_COPIED = 100_000;

/** The shapes that something can have, and whether it is sure to have a value. */
interface Outcome {
  readonly shapes: readonly Shape[];
  readonly isSure: boolean;
}

class Inference {
  /** The places being worked out, and the number of placeholders that led to the last of them. */
  readonly #open = new Set<Place>();
  #links = 0;
  #copied = 0;

  constructor(
    readonly root: Place,
    /** Whether a placeholder without a value leaves a string, and not an error. */
    readonly missingIsText: boolean,
  ) {}

  shapeOf(place: Place): Shape {
    if (this.#open.has(place) || this.#isSpent()) return only("json");
    this.#open.add(place);
    const scalars = new Set<Scalar>();
    for (const type of place.templateTypes) if (type !== CONFIGURABLE_LIST) scalars.add("string");
    if (scalars.size > 0 && place.records.some(({ template }) => template === null)) scalars.add("null");
    for (const { node } of place.held) {
      const value = node instanceof Interpolated ? node : writtenOf(node);
      if (value === null) scalars.add("null");
      else if (typeof value !== "object") scalars.add(typeof value as Scalar);
    }
    const items = place.items();
    const properties = Array.from(place.children(), ([key, child]): [string, Property] => [
      key,
      { shape: this.shapeOf(child), isRequired: child.isRequired },
    ]);
    const own: Shape = {
      scalars,
      isTemplate: place.templateTypes.size > 0,
      items: items && this.shapeOf(items),
      properties: place.objects.length > 0 ? new Map(properties) : undefined,
    };
    const shape = this.#placeholderShapes(place).reduce(union, own);
    this.#open.delete(place);
    return shape;
  }

  #isSpent(): boolean {
    return this.#links > MOST_LINKS || (this.#links > 0 && ++this.#copied > MOST_COPIED);
  }

  #placeholderShapes({ held }: Place): Shape[] {
    const texts = held.map(({ node }) => node).filter((node) => node instanceof Interpolated);
    if (texts.length > 0 && this.#isSpent()) return [only("json")];
    this.#links++;
    const shapes = texts.flatMap(({ parts }) => this.#text(parts).shapes);
    this.#links--;
    return shapes;
  }

  #text(parts: Parts): Outcome {
    const placeholder = solePlaceholder(parts);
    if (!placeholder)
      return { shapes: [only("string")], isSure: parts.every((part) => typeof part === "string") };
    const shapes: Shape[] = [];
    for (const alternative of placeholder.alternatives) {
      const outcome = this.#alternative(alternative);
      shapes.push(...outcome.shapes);
      if (outcome.isSure) return { shapes, isSure: true };
    }
    return { shapes: this.missingIsText ? [...shapes, only("string")] : shapes, isSure: false };
  }

  #alternative(alternative: Alternative): Outcome {
    const pipe = alternative.pipes.at(-1);
    if (pipe) return { shapes: [only(resultOfPipe(pipe) ?? "json")], isSure: false };
    const path = optionPathOf(alternative);
    const option = path && this.#option(path);
    if (option?.isSure) return option;
    const fallback = alternative.fallback && this.#text(alternative.fallback);
    const outside = looksOutside(alternative) ? [only("string")] : [];
    return {
      shapes: [...(option?.shapes ?? []), ...outside, ...(fallback?.shapes ?? [])],
      isSure: fallback?.isSure ?? false,
    };
  }

  #option(path: readonly string[]): Outcome {
    const shapes: Shape[] = [];
    let place: Place | undefined = this.root;
    let isSure = true;
    for (const [depth, key] of path.entries()) {
      // The path may also lead through a placeholder, or into an array.
      for (const shape of this.#placeholderShapes(place))
        shapes.push(...shapesWithin(shape, path.slice(depth)));
      const items = /^\d+$/.test(key) ? place.items() : undefined;
      if (items) shapes.push(...shapesWithin(this.shapeOf(items), path.slice(depth + 1)));
      isSure &&= place.objects.length === place.held.length;
      place = place.children().get(key);
      if (!place) return { shapes, isSure: false };
      isSure &&= place.isRequired;
    }
    return { shapes: [...shapes, this.shapeOf(place)], isSure };
  }
}

function shapesWithin(shape: Shape | undefined, [key, ...rest]: readonly string[]): Shape[] {
  if (!shape) return [];
  if (key === undefined || shape.scalars.has("json")) return [shape];
  const children = [shape.properties?.get(key)?.shape, /^\d+$/.test(key) ? shape.items : undefined];
  return children.flatMap((child) => shapesWithin(child, rest));
}

function only(scalar: Scalar): Shape {
  return { scalars: new Set([scalar]), isTemplate: false };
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
  const held = [{ node: defaults, isBase: true, starts: true }, ...patches];
  const root = new Place(held, true, catalog.configurableValues);
  return new Inference(root, catalog.onMissing === "empty" || catalog.onMissing === "keep").shapeOf(root);
}
