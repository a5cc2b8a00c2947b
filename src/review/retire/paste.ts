import { childOf, isList, isRecord, type Json, type JsonObject, sameJson } from "../../model/json.js";
import { formatPath } from "../../model/path.js";
import type { Language } from "./text/comments.js";

/** The keys of one object that get a new value, or none. */
interface Table {
  readonly path: readonly string[];
  readonly changes: readonly (readonly [key: string, value: Json | undefined])[];
}

function tablesOf(old: JsonObject, wanted: JsonObject, path: readonly string[]): Table[] {
  const changes: [string, Json | undefined][] = [];
  const inner: Table[] = [];
  for (const key of new Set([...Object.keys(wanted), ...Object.keys(old)])) {
    const [was, is] = [childOf<Json>(old, key), childOf<Json>(wanted, key)];
    if (sameJson(was, is)) continue;
    const isTable = isRecord(is) && Object.keys(is).length > 0 && (was === undefined || isRecord(was));
    if (isTable) inner.push(...tablesOf((was ?? {}) as JsonObject, is, [...path, key]));
    else changes.push([key, is]);
  }
  return changes.length > 0 ? [{ path, changes }, ...inner] : inner;
}

function tomlKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : JSON.stringify(key);
}

function tomlValue(value: Json): string {
  if (isList(value)) return `[${value.map(tomlValue).join(", ")}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const pairs = Object.entries(value).map(([key, child]) => `${tomlKey(key)} = ${tomlValue(child)}`);
  return pairs.length > 0 ? `{ ${pairs.join(", ")} }` : "{}";
}

/** The lines that a person has to put in a file, under the name of the object that they belong in. */
export function whatToPaste(old: JsonObject, wanted: JsonObject, language: Language): string {
  const mark = language.startsWith("json") ? "//" : "#";
  const lines = tablesOf(old, wanted, []).flatMap(({ path, changes }) => [
    ...(path.length === 0
      ? []
      : language === "toml"
        ? [`[${path.map(tomlKey).join(".")}]`]
        : [`${mark} In ${formatPath(path)}:`]),
    ...changes.map(([key, value]) => {
      if (value === undefined) return `${mark} Remove ${formatPath([key])}.`;
      if (language === "toml") return `${tomlKey(key)} = ${tomlValue(value)}`;
      return `${JSON.stringify(key)}: ${JSON.stringify(value)}${language === "yaml" ? "" : ","}`;
    }),
  ]);
  return `${lines.join("\n")}\n`;
}
