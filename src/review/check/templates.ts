import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { recordOf } from "../../merge/runs.js";
import { isList } from "../../model/json.js";
import { Append, type Node, type NodeRecord, Replace, type Site } from "../../model/layer.js";
import { type Path, pathId } from "../../model/path.js";
import { templateType } from "../template-type.js";

/** What one file holds of a template. */
export interface Part {
  readonly feature: Feature;
  readonly record: NodeRecord;
  readonly site: Site;
}

/** A path that some file marks as a template, with the parts from all files, as any may be selected together. */
export interface Template {
  readonly type: string;
  readonly path: Path;
  readonly parts: Part[];
}

interface Spot {
  /** The path as the file has it, with `$append` and `$replace` as steps. */
  readonly written: Path;
  readonly path: Path;
  /** Whether an array or `$replace` shields it from what other files hold at the path. */
  readonly isShielded: boolean;
}

const TOP: Spot = Object.freeze({ written: [], path: [], isShielded: false });

/** Visits each object in a value, parents first; returning `false` skips what is below. */
export function eachRecord(
  node: Node,
  visit: (record: NodeRecord, spot: Spot) => boolean,
  spot: Spot = TOP,
): void {
  if (node instanceof Append || node instanceof Replace) {
    const [marker, inner] = node instanceof Append ? ["$append", node.items] : ["$replace", node.value];
    eachRecord(inner, visit, { ...spot, written: [...spot.written, marker], isShielded: true });
    return;
  }
  const record = recordOf(node);
  if (record && !visit(record, spot)) return;
  const isShielded = spot.isShielded || isList(node);
  for (const [key, child] of isList(node) ? node.entries() : Object.entries(record ?? {})) {
    if (typeof child !== "object") continue;
    eachRecord(child, visit, { written: [...spot.written, key], path: [...spot.path, key], isShielded });
  }
}

/** The defaults files of every environment, and the features. */
export function filesOf({ defaultsFiles, otherDefaults, features }: Catalog): Feature[] {
  return [...defaultsFiles, ...otherDefaults, ...features];
}

/** The templates of all features and defaults files. */
export function templatesOf(catalog: Catalog): Template[] {
  const files = filesOf(catalog);
  // The items of arrays never merge, so a template among them belongs to its file.
  const idOf = ({ id }: Feature, path: Path): string =>
    pathId(path.some((key) => typeof key === "number") ? [id, ...path] : ["", ...path]);

  const templates = new Map<string, Template>();
  /** The paths of templates, and of the objects that lead to them. */
  const ways = new Set<string>();
  for (const feature of files) {
    eachRecord(feature.layer.options, (record, { path }) => {
      const type = templateType(record, catalog);
      if (type && !templates.has(idOf(feature, path))) {
        templates.set(idOf(feature, path), { type, path, parts: [] });
        for (let depth = 0; depth <= path.length; depth++) ways.add(pathId(path.slice(0, depth)));
      }
      // What is frozen is plain JSON all the way down.
      return !Object.isFrozen(record);
    });
  }
  for (const feature of files) {
    eachRecord(feature.layer.options, (record, { written, path, isShielded }) => {
      if (!ways.has(pathId(path))) return false;
      const template = templates.get(idOf(feature, path));
      const type = record.$type ?? (isShielded ? undefined : template?.type);
      if (template && type === template.type)
        template.parts.push({ feature, record, site: { layer: feature.layer, path: written } });
      return true;
    });
  }
  return [...templates.values()];
}
