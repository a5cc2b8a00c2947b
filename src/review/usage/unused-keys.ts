import type { Catalog } from "../../catalog/catalog.js";
import { Findings } from "../../model/error.js";
import type { Json, JsonObject } from "../../model/json.js";
import { compareText } from "../../model/text.js";
import { optionPathOf, parseParts, placeholdersIn } from "../../resolve/placeholder-syntax.js";

function writtenOptions({ defaultsFiles, otherDefaults, features }: Catalog): JsonObject[] {
  return [...defaultsFiles, ...otherDefaults, ...features].map(({ parts }) => parts.options);
}

/** The option keys of every environment, where the catalog's own index has those of one. */
export function allKeys(catalog: Catalog): string[] {
  return [...new Set(writtenOptions(catalog).flatMap((options) => Object.keys(options)))].sort(compareText);
}

/** It goes by the text, as code may turn placeholders on without the files saying so. */
function keysReferredToBy(value: Json | undefined): string[] {
  if (typeof value === "object" && value !== null) return Object.values(value).flatMap(keysReferredToBy);
  if (typeof value !== "string" || !value.includes("${")) return [];
  return placeholdersIn(new Findings().attempt(() => parseParts(value)) ?? [])
    .flatMap(({ alternatives }) => alternatives)
    .flatMap((alternative) => optionPathOf(alternative)?.[0] ?? []);
}

/** The option keys that code doesn't name, and that no placeholder leads to from a key that it does. */
export function unusedKeys(catalog: Catalog, named: ReadonlySet<string>): string[] {
  const values = new Map<string, Json[]>(allKeys(catalog).map((key) => [key, []]));
  for (const options of writtenOptions(catalog))
    for (const [key, value] of Object.entries(options)) values.get(key)?.push(value);
  const used = new Set(named);
  for (const key of used) for (const other of keysReferredToBy(values.get(key))) used.add(other);
  return [...values.keys()].filter((key) => !used.has(key));
}
