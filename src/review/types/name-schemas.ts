import type { Catalog } from "../../catalog/catalog.js";
import { namesOf } from "../../catalog/feature.js";
import { isList, isRecord, type Json, type JsonObject } from "../../model/json.js";
import { foldName } from "../../model/text.js";

function escaped(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

/** JSON Schema has no flag for letter case, so each character is spelt out in all its forms. */
function inAnyCase(name: string): string {
  return Array.from(name, (character) => {
    if (/[a-z]/i.test(character)) return `[${character.toLowerCase()}${character.toUpperCase()}]`;
    const cases = [character, character.toUpperCase(), character.toUpperCase().toLowerCase()];
    const forms = [...new Set(cases.flatMap((each) => [each, each.normalize("NFD")]))].map(escaped);
    return forms.length === 1 ? forms[0] : `(?:${forms.join("|")})`;
  }).join("");
}

/** Offers the names as they are spelt, and accepts what matches one of `patterns`. */
function oneOf(names: readonly string[], patterns: readonly string[], fault: string): JsonObject {
  return {
    type: "string",
    examples: names,
    pattern: patterns.length > 0 ? `^(?:${[...new Set(patterns)].join("|")})$` : "(?!)",
    patternErrorMessage: `${fault} If it is new, run \`optifold types --json-schema\`.`,
  };
}

function nameAmong(names: readonly string[], fault: string): JsonObject {
  return oneOf(names, names.flatMap((name) => [name, foldName(name)]).map(inAnyCase), fault);
}

function pointersIn(value: Json | undefined): string[] {
  if (isList(value)) return value.flatMap(pointersIn);
  if (!isRecord(value)) return [];
  return Object.entries(value).flatMap(([key, child]) => {
    if (typeof child === "string") return key === "jsonPointer" || key === "unit" ? child : [];
    return /^(conditions|members|rules|kill|and|or|not)$/.test(key) ? pointersIn(child) : [];
  });
}

function pointerAmong({ pointers, content }: Catalog, types?: readonly string[]): JsonObject {
  if (pointers.declared.size === 0) {
    // With nothing declared any pointer is allowed, so those in use are only offered.
    const used = content.directories.flatMap(({ documents }) =>
      documents.flatMap(({ data }) => pointersIn(data)),
    );
    return { type: "string", examples: [...new Set(used)].sort() };
  }
  const names = [...pointers.declared]
    .filter(([, declaration]) => types?.includes(declaration?.type.name ?? "") ?? true)
    .map(([pointer]) => pointer);
  const fault = `This pointer is not declared in _constraints${types ? " as id, text or number" : ""}.`;
  return oneOf(names, names.map(escaped), fault);
}

type Named = "import" | "feature" | "segment" | "environment" | "pointer" | "unit";

/** For each thing that a file can name, a schema that offers and checks this catalog's names. */
export function nameSchemasFor(catalog: Catalog): Record<Named, JsonObject> {
  const { features, segments, environments } = catalog;
  return {
    import: nameAmong(
      namesOf(features.filter(({ condition }) => !condition)),
      "No feature that can be imported has this name. An alias or a feature with conditions can't be.",
    ),
    feature: nameAmong(
      features.flatMap(({ name, parts }) => [name, ...(parts.metadata.aliases ?? [])]),
      "No feature has this name.",
    ),
    segment: nameAmong(
      segments.all.map(({ name }) => name),
      "No segment has this name.",
    ),
    environment: nameAmong(environments, "This environment has no defaults file."),
    pointer: pointerAmong(catalog),
    unit: pointerAmong(catalog, ["id", "text", "number"]),
  };
}
