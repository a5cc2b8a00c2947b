import type { Catalog } from "../../catalog/catalog.js";
import type { FileKind } from "../../model/content.js";
import { isList, isRecord, type Json, type JsonObject } from "../../model/json.js";
import { MARKER, PLACEHOLDER, propertiesOf } from "./editor-schema.js";
import { nameSchemasFor } from "./name-schemas.js";
import { inferShape } from "./shapes.js";

export type SchemaKind = FileKind | "config";

/** What may stand for any option's value. Code can turn placeholders and templates on, unseen by the files. */
const STAND_INS: readonly object[] = [
  { $ref: "#/definitions/marker" },
  PLACEHOLDER,
  { type: "object", required: ["$type"] },
  { type: "object", required: ["template"] },
];

/** Editors offer examples as completions, and those of whole lists and objects hold made-up names. */
function withoutSamples(schema: Json): Json {
  if (isList(schema)) return schema.map(withoutSamples);
  if (!isRecord(schema)) return schema;
  const entries = Object.entries(schema).map(([key, value]) => [
    key,
    key === "examples" && isList(value)
      ? value.filter((each) => typeof each !== "object")
      : withoutSamples(value),
  ]);
  return Object.fromEntries(entries);
}

/** A copy of a schema with more keywords at some places, each given as a path with slashes. */
function extended(schema: object, additions: Readonly<Record<string, object>>): object {
  const add = (at: object, [key, ...rest]: readonly string[], keywords: object): object =>
    key === undefined
      ? { ...at, ...keywords }
      : { ...at, [key]: add((at as Record<string, object>)[key] ?? {}, rest, keywords) };
  return Object.entries(additions).reduce(
    (at, [path, keywords]) => add(at, path.split("/"), keywords),
    schema,
  );
}

/** A file with a reserved name is a feature all the same if it sets or imports something. */
function orFeature({
  $schema,
  title,
  definitions,
  ...own
}: {
  $schema?: string;
  title?: string;
  definitions?: object;
}): object {
  const setsNothing = { not: { anyOf: [{ required: ["options"] }, { required: ["imports"] }] } };
  // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's keyword.
  return { $schema, title, definitions, if: setsNothing, then: own, else: { $ref: "feature.json" } };
}

/** yaml-language-server completes no value under `patternProperties`, so this says the same in other words. */
function withTypesOffered(constraints: JsonObject): object {
  const { "^/": additionalProperties, ...patternProperties } = constraints.patternProperties as JsonObject;
  const propertyNames = {
    pattern: ["^/", "^metadata$", ...Object.keys(patternProperties)].join("|"),
    patternErrorMessage: "Start each key with a slash, as in /user/id.",
    doNotSuggest: true,
  };
  return { ...constraints, patternProperties, additionalProperties, propertyNames };
}

/**
 * The package's schemas, made to know one catalog's names and options. They refer to each other as `<kind>.json`.
 * Only editors read them: they refuse names that are newer than they are.
 */
export function kindSchemasFor(
  catalog: Catalog,
  packaged: (kind: Exclude<SchemaKind, "defaults">) => JsonObject,
): Record<SchemaKind, object> {
  const base = (kind: Exclude<SchemaKind, "defaults">): JsonObject =>
    withoutSamples(packaged(kind)) as JsonObject;
  const names = nameSchemasFor(catalog);
  const definition = (name: string): object => ({ $ref: `feature.json#/definitions/${name}` });
  const root = {
    type: ["object", "null"],
    additionalProperties: false,
    patternProperties: { "^(\\$schema$|_|x-)": {} },
  };
  const schemas: Record<SchemaKind, object> = {
    feature: extended(
      { ...base("feature"), ...root },
      {
        "definitions/marker": MARKER,
        "definitions/options/properties": propertiesOf(inferShape(catalog).properties, STAND_INS),
        "definitions/imports/items": names.import,
        "definitions/featureName": names.feature,
        "definitions/segmentName": names.segment,
        "definitions/environments/items": names.environment,
        "definitions/jsonPointer": names.pointer,
        "definitions/unit": names.unit,
      },
    ),
    defaults: {
      $schema: base("feature").$schema,
      title: "optifold defaults (_defaults.*)",
      ...root,
      properties: {
        ...Object.fromEntries(["metadata", "imports", "options"].map((key) => [key, definition(key)])),
        conditions: {
          type: "null",
          doNotSuggest: true,
          errorMessage: "A defaults file can't have conditions.",
        },
      },
    },
    rollout: orFeature(
      extended(base("rollout"), {
        "definitions/rule/properties/requires": { items: definition("featureName") },
      }),
    ),
    segment: orFeature(base("segment")),
    experiment: extended(base("experiment"), {
      "properties/unit": names.unit,
      "properties/variants/items/properties/features": { items: definition("featureName") },
    }),
    constraints: orFeature(withTypesOffered(base("constraints"))),
    config: base("config"),
  };
  // Without these two, VS Code flags the comments and last commas that a load accepts in .json files.
  const lenient = { allowComments: true, allowTrailingCommas: true };
  const $comment = "Generated by `optifold types --json-schema`. Don't edit it.";
  const entries = Object.entries(schemas).map(([kind, schema]) => [
    kind,
    { $comment, ...schema, ...lenient },
  ]);
  return Object.fromEntries(entries);
}
