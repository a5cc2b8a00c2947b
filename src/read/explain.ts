import type { Feature } from "../catalog/feature.js";
import { expand } from "../catalog/imports.js";
import { asWritten } from "../merge/as-written.js";
import { type Setting, setsPath, trace } from "../merge/trace.js";
import { failure } from "../model/error.js";
import type { Json } from "../model/json.js";
import { Delete, type Layer } from "../model/layer.js";
import { type Path, parsePath, pathId, startsWith } from "../model/path.js";
import { withKeysReplaced } from "../resolve/outside-keys.js";
import { Resolution } from "../resolve/resolution.js";
import type { Choice } from "../select/choice.js";
import type { WhyReason } from "../select/why.js";
import { whyReason } from "../select/why.js";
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
  /** The features that set the path but are off, by name, each with the reason that `why` gives. */
  readonly leftOut: readonly { readonly feature: string; readonly reason: WhyReason }[];
}

/** A slot or Liquid argument that a template asked for. */
interface SlotUse {
  readonly templatePath: Path;
  readonly name: string;
  readonly valuePath: Path | undefined;
}

/** The layers behind the value at a path, lowest first. */
interface History {
  /** What makes the value, or else the one layer that took it away. */
  readonly standing: readonly Setting[];
  readonly overridden: readonly Setting[];
}

function pathFrom(given: unknown, isKey: (key: string) => boolean): Path {
  const isStep = (step: unknown): boolean => typeof step === "string" || Number.isInteger(step);
  const path = typeof given === "string" ? parsePath(given, isKey) : given;
  if (Array.isArray(path) && path.length > 0 && [...path].every(isStep)) return Object.freeze([...path]);
  const hint = 'Write it as myConfig.items[0], as /myConfig/items/0, or in code as ["myConfig", "items", 0].';
  throw failure("INVALID_SETTINGS", "This is not the path of an option.", hint);
}

function settingAt(layers: readonly Layer[], path: Path): Setting | undefined {
  const { depth, live } = trace(layers, path);
  return depth === path.length ? live.at(-1) : undefined;
}

/** Replays the layers one by one, since what an index means in a layer depends on the arrays below it. */
function historyOf(layers: readonly Layer[], path: Path): History {
  const overridden: Setting[] = [];
  let held: readonly Setting[] = [];
  let remover: readonly Setting[] = [];
  for (let count = 1; count <= layers.length; count++) {
    const { depth, live } = trace(layers.slice(0, count), path);
    const next = depth === path.length ? live : [];
    if (held.length > 0 && next[0]?.layer !== held[0]?.layer) {
      overridden.push(...held);
      remover = live.slice(-1);
    }
    held = next;
  }
  return { standing: held.length > 0 ? held : remover, overridden };
}

/** What took a value away. The parts of a template are held by layers, but were never values. */
function historyOfAbsent(layers: readonly Layer[], path: Path, mergedPath: Path): History {
  const isVacant = (at: Path): boolean => {
    const setting = settingAt(layers, at);
    return setting === undefined || setting.node instanceof Delete;
  };
  const vacant = [mergedPath, path].find(isVacant);
  return vacant ? historyOf(layers, vacant) : { standing: [], overridden: [] };
}

/** For each layer that was imported, the feature that put it at its place. */
function importersIn(applied: readonly Feature[]): Map<Layer, Feature> {
  const importers = new Map<Layer, Feature>();
  // A feature applies at its last place, so it is the first importer after that place that put it there.
  const unclaimed = new Set<Feature>();
  for (const feature of applied) {
    for (const imported of feature.imports)
      if (unclaimed.delete(imported)) importers.set(imported.layer, feature);
    unclaimed.add(feature);
  }
  return importers;
}

function setterFrom({ layer, path, node }: Setting, importers: ReadonlyMap<Layer, Feature>): Setter {
  const importedBy: string[] = [];
  for (let by = importers.get(layer); by; by = importers.get(by.layer)) importedBy.unshift(by.name);
  const place = layer.origin.locate?.([...layer.root, ...path]);
  return {
    feature: layer.feature,
    file: layer.origin.file,
    line: place?.line,
    column: place?.column,
    importedBy,
    value: asWritten(node),
  };
}

/** Works everything out afresh from the layers, so that ordinary reads keep no records. `reveals` shows outside values. */
export function explain(
  reader: Reader,
  choice: Choice,
  given: unknown,
  reveals: boolean = false,
): Explanation {
  const { catalog } = reader;
  const { overrides } = choice.request;
  const isKey = (key: string): boolean =>
    catalog.keys.has(key) || Object.hasOwn(overrides?.options ?? {}, key);
  const path = pathFrom(given, isKey);
  const key = String(path[0]);
  if (!isKey(key)) throw reader.unknownKey(key);

  const applied = choice.applied();
  const layers = reader.layersWith(applied, overrides);
  const rules = reveals ? reader.rules : { ...reader.rules, outside: undefined };
  const uses = new Map<string, SlotUse>();
  const resolution = new Resolution(layers, rules, (templatePath, name, valuePath) => {
    uses.set(pathId([...templatePath, name]), { templatePath, name, valuePath });
  });
  const { value } = resolution.option(path);
  const mergedPath = resolution.mergedPath(path);

  const holders = layers.filter(({ options }) => Object.hasOwn(options, key));
  const { standing, overridden } =
    value === undefined ? historyOfAbsent(holders, path, mergedPath) : historyOf(holders, mergedPath);

  const isText = typeof value === "string" || value === null;
  const template = isText
    ? (settingAt(holders, [...mergedPath, "template"]) ?? settingAt(holders, [...mergedPath, "base"]))
    : undefined;
  const slots = [...uses.values()].filter((use) => template && startsWith(use.templatePath, mergedPath));

  const importers = importersIn(
    expand([...catalog.defaultsFiles, ...choice.selected()], (each) => !choice.isKilled(each)),
  );
  const inForce = new Set(layers);
  const standIns = reveals ? undefined : resolution.outsideKeys?.standIns(path);
  const describe = (each: Setting): Setter => {
    const setter = setterFrom(each, importers);
    return standIns ? { ...setter, value: withKeysReplaced(setter.value, standIns) } : setter;
  };
  const [setBy, ...mergedWith] = standing.toReversed().map(describe);
  return {
    path,
    value,
    setBy,
    mergedWith,
    overrode: overridden.toReversed().map(describe),
    template: template && describe(template),
    slots: slots.map(({ name, valuePath }) => {
      const filler = valuePath && settingAt(holders, valuePath);
      return { name, setBy: filler && describe(filler) };
    }),
    leftOut: catalog.keys
      .setters(key)
      .filter(({ layer }) => !inForce.has(layer) && (setsPath(layer, path) || setsPath(layer, mergedPath)))
      .map((feature) => ({ feature: feature.name, reason: whyReason(choice, feature) })),
  };
}
