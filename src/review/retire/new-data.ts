import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { type Document, environmentOf } from "../../model/content.js";
import { isList, type Json, type JsonObject, sameJson } from "../../model/json.js";
import { absorbing, withoutOverriding } from "./written-options.js";

export type Action = "adopt" | "drop";

export interface Task {
  /** Loaded with no environment. */
  readonly catalog: Catalog;
  readonly feature: Feature;
  readonly action: Action;
}

/** What each file that changes is to hold. */
type NewData = Map<Document, JsonObject>;

export function allDefaults({ defaultsFiles, otherDefaults }: Catalog): Feature[] {
  return [...defaultsFiles, ...otherDefaults];
}

export function directoryOf({ content }: Catalog, document: Document): number {
  return content.directories.findIndex(({ documents }) => documents.includes(document));
}

/** The defaults file that all environments share in the feature's own directory, whose settings its options rely on. */
export function adopterOf({ catalog, feature }: Task): Feature | undefined {
  const home = directoryOf(catalog, feature.document);
  return allDefaults(catalog).find(
    ({ document }) => environmentOf(document) === undefined && directoryOf(catalog, document) === home,
  );
}

function without({ catalog, feature }: Task, names: Json | undefined): Json[] {
  return (isList(names) ? names : []).filter((name) => catalog.names.find(name as string) !== feature);
}

/** Sets a list, or takes its key away if the list is empty. */
function withList(record: JsonObject, key: string, list: readonly Json[]): JsonObject {
  const { [key]: _, ...rest } = record;
  return list.length > 0 ? { ...record, [key]: list } : rest;
}

/** The files that name the feature, without its name. */
export function mendReferences(task: Task): NewData {
  const { catalog, feature, action } = task;
  const mended: NewData = new Map();
  for (const { document, imports } of [...catalog.features, ...allDefaults(catalog)]) {
    if (!imports.includes(feature)) continue;
    const data = withList(document.data, "imports", without(task, document.data.imports));
    // A server that watches takes a file with nothing in it for one that is half-written.
    mended.set(document, Object.keys(data).length > 0 ? data : { imports: [] });
  }
  for (const { document, rules } of catalog.rollouts) {
    if (!rules.some(({ requires }) => requires.includes(feature))) continue;
    const written = (document.data.rules as readonly JsonObject[]).flatMap((rule, index) => {
      if (!rules[index]?.requires.includes(feature)) return [rule];
      return action === "drop" ? [] : [withList(rule, "requires", without(task, rule.requires))];
    });
    mended.set(document, { ...document.data, rules: written });
  }
  for (const { document, variants } of catalog.deciders.experimentsOf(feature)) {
    const written = (document.data.variants as readonly JsonObject[]).map((variant, index) =>
      variants[index]?.features.includes(feature)
        ? { ...variant, features: without(task, variant.features) }
        : variant,
    );
    mended.set(document, { ...document.data, variants: written });
  }
  return mended;
}

function withImports({ catalog, feature }: Task, data: JsonObject): JsonObject {
  const own = isList(data.imports) ? data.imports : [];
  const present = own.map((name) => catalog.names.find(name as string));
  const added = [...new Set(feature.imports)]
    .filter((each) => !present.includes(each))
    .map(({ name }) => name);
  if (added.length === 0) return data;
  // A new list of imports goes above the options, as it applies before them.
  const { options, ...rest } = data;
  return { ...rest, imports: [...own, ...added], ...(options === undefined ? {} : { options }) };
}

/**
 * Moves the feature's options and imports to `adopter`. The feature applied after all of the defaults, so a default
 * that would now override one of its values is deleted.
 */
export function adoptInto(adopter: Document, task: Task, mended: NewData): void {
  const { catalog, feature } = task;
  const home = directoryOf(catalog, feature.document);
  const others = allDefaults(catalog).filter(({ document }) => document !== adopter);
  const imports = expand(feature.imports);
  const dataOf = (document: Document): JsonObject => mended.get(document) ?? document.data;
  const change = (document: Document, update: (options: JsonObject) => JsonObject): void => {
    const options = (dataOf(document).options ?? {}) as JsonObject;
    const updated = update(options);
    if (!sameJson(options, updated)) mended.set(document, { ...dataOf(document), options: updated });
  };
  const keepBelow = (features: readonly Feature[], options: JsonObject): JsonObject =>
    features.reduce((rest, { parts }) => withoutOverriding(rest, parts.options), options);

  const below = expand([
    ...others.filter(({ document }) => directoryOf(catalog, document) < home),
    ...(adopterOf(task)?.imports ?? []),
    ...imports,
  ]).flatMap((each) => (each === feature ? [] : [each.parts.options]));
  change(adopter, (options) => absorbing(keepBelow(imports, options), feature.parts.options, below));
  const importing = withImports(task, dataOf(adopter));
  if (importing !== dataOf(adopter)) mended.set(adopter, importing);
  for (const { document } of others) {
    if (directoryOf(catalog, document) >= home)
      change(document, (options) => keepBelow([...imports, feature], options));
  }
}
