import { expand } from "../catalog/imports.js";
import type { Feature } from "../catalog/model.js";
import { type Setting, setterOf, trace } from "../merge/trace.js";
import { asWritten } from "../merge/written.js";
import { failure } from "../model/error.js";
import type { Json } from "../model/json.js";
import type { Layer } from "../model/layer.js";
import { type Path, parsePath, pathId, startsWith } from "../model/path.js";
import { Resolution } from "../resolve/resolution.js";
import type { Reader } from "./reader.js";

/** One layer's part in a value. */
export interface Setter {
  /** `undefined` for the defaults and for overrides. */
  readonly feature: string | undefined;
  /** A file, or what stands for one: `overrides`, or the name of a variable or argument. */
  readonly file: string;
  readonly line: number | undefined;
  readonly column: number | undefined;
  /** The features whose imports led here, starting with the one that was selected. */
  readonly importedBy: readonly string[];
  /** What the layer holds at the path, as written. */
  readonly value: Json;
}

export interface Explanation {
  readonly path: Path;
  /** The value before any schema. An outside value is shown as its placeholder. */
  readonly value: Json | undefined;
  /** The last layer to set the value, or the one that took it away. */
  readonly setBy: Setter | undefined;
  /** The earlier layers that are also part of an object, array or template, latest first. */
  readonly mergedWith: readonly Setter[];
  /** The earlier layers whose values are gone, latest first. */
  readonly overrode: readonly Setter[];
  /** For a template: its own text, and then each slot or argument that it used. */
  readonly template: Setter | undefined;
  readonly slots: readonly { readonly name: string; readonly setBy: Setter | undefined }[];
}

interface Request {
  readonly features: readonly Feature[];
  readonly overrides: Layer | undefined;
  /** Show outside values in `value`. */
  readonly reveals?: boolean;
}

function pathFrom(given: unknown, reader: Reader): Path {
  const isKey = (key: unknown): boolean => typeof key === "string" || Number.isInteger(key);
  const path = typeof given === "string" ? parsePath(given, (key) => reader.catalog.keys.has(key)) : given;
  if (Array.isArray(path) && path.length > 0 && path.every(isKey)) return Object.freeze([...path]);
  const hint = 'Write it as myConfig.items[0], as /myConfig/items/0, or in code as ["myConfig", "items", 0].';
  throw failure("INVALID_SETTINGS", "This is not the path of an option.", hint);
}

/** A feature applies at its last place, so the first feature after it to import it is the one that put it there. */
function importersOf(layer: Layer, applied: readonly Feature[]): string[] {
  const chain: Feature[] = [];
  for (const feature of applied) {
    const last = chain.at(-1);
    if (last ? feature.imports.includes(last) : feature.layer === layer) chain.push(feature);
  }
  return chain
    .slice(1)
    .reverse()
    .map(({ name }) => name);
}

/** The layer that took away the value at a path, by deleting or replacing a parent. */
function removerOf(layers: readonly Layer[], path: Path, holder: Layer): Setting | undefined {
  for (let count = layers.indexOf(holder) + 2; count <= layers.length; count++) {
    const { depth, live } = trace(layers.slice(0, count), path);
    if (depth < path.length) return live.at(-1);
  }
  return undefined;
}

/** Works everything out afresh from the layers, so that ordinary reads keep no records. */
export function explain(
  reader: Reader,
  { features, overrides, reveals }: Request,
  given: unknown,
): Explanation {
  const path = pathFrom(given, reader);
  const key = String(path[0]);
  if (!reader.catalog.keys.has(key) && !(overrides && Object.hasOwn(overrides.options, key)))
    throw reader.unknownKey(key);

  const layers = reader.layersOf(features, overrides);
  const applied = expand([...reader.catalog.defaultsFiles, ...features]);
  const describe = ({ layer, path: at, node }: Setting): Setter => {
    const place = layer.origin.locate?.([...layer.root, ...at]);
    const { feature, origin } = layer;
    const importedBy = importersOf(layer, applied);
    return {
      feature,
      file: origin.file,
      line: place?.line,
      column: place?.column,
      importedBy,
      value: asWritten(node),
    };
  };
  const describeAt = (at: Path | undefined): Setter | undefined => {
    const setting = at && trace(layers, at).depth === at.length ? setterOf(layers, at) : undefined;
    return setting && describe(setting);
  };

  const used = new Map<string, { template: Path; name: string; at: Path | undefined }>();
  const rules = reveals ? reader.rules : { ...reader.rules, outside: undefined };
  const resolution = new Resolution(layers, rules, (template, name, at) => {
    used.set(pathId([...template, name]), { template, name, at });
  });
  const { value } = resolution.option(path);
  const merged = resolution.mergedPath(path);
  const { depth, live } = trace(layers, merged);
  const parts = depth === merged.length && (value !== undefined || merged.length >= path.length) ? live : [];
  const holders = merged.length < path.length && value === undefined ? [] : holdersOf(layers, merged);
  const lastHolder = holders.at(-1)?.layer;
  const last = parts.at(-1) ?? (lastHolder && removerOf(layers, merged, lastHolder));
  const isGone = ({ layer }: Setting): boolean =>
    last !== undefined &&
    layers.indexOf(layer) < layers.indexOf(last.layer) &&
    !parts.some((part) => part.layer === layer);
  const template =
    typeof value === "string"
      ? (describeAt([...merged, "template"]) ?? describeAt([...merged, "base"]))
      : undefined;
  const slots = template ? [...used.values()].filter((slot) => startsWith(slot.template, merged)) : [];
  return {
    path,
    value,
    setBy: last && describe(last),
    mergedWith: parts.slice(0, -1).reverse().map(describe),
    overrode: holders.filter(isGone).reverse().map(describe),
    template,
    slots: slots.map(({ name, at }) => ({ name, setBy: describeAt(at) })),
  };
}

/** What each layer, taken alone, holds at a path. */
function holdersOf(layers: readonly Layer[], path: Path): Setting[] {
  return layers.flatMap((layer) => {
    const { depth, live } = trace([layer], path);
    return depth === path.length ? live : [];
  });
}
