import type { Catalog } from "../../catalog/catalog.js";
import { featureSchema } from "../../model/validators.js";
import type { Shape } from "./shapes.js";

export const MARKER = Object.freeze({
  description: "A marker, which changes how the value merges.",
  type: "object",
  minProperties: 1,
  maxProperties: 1,
  additionalProperties: false,
  properties: { $append: { type: "array" }, $replace: { type: "object" }, $delete: { const: true } },
});

export const PLACEHOLDER = Object.freeze({ type: "string", pattern: "\\$\\{" });

/** A feature holds a patch: any key may be missing or new, and any value may be null or a marker. */
function patchSchema({ scalars, isTemplate, items, properties }: Shape, others: readonly object[]): object {
  const type = [...scalars, ...(items ? ["array"] : []), ...(properties ? ["object"] : [])];
  if (scalars.has("json") || type.every((each) => each === "null")) return {};
  const own = {
    type: [...new Set([...type, "null"])],
    items: items && patchSchema(items, others),
    properties: properties && propertiesOf(properties, others),
  };
  // What a template holds is not what it gives.
  return { anyOf: [own, ...(isTemplate ? [{ type: "object" }] : []), ...others] };
}

/** The schemas of an object's options. `others` is what may be written in place of any value. */
export function propertiesOf(properties: Shape["properties"], others: readonly object[]): object {
  return Object.fromEntries(
    [...(properties ?? [])].map(([key, { shape }]) => [key, patchSchema(shape, others)]),
  );
}

/** One JSON Schema for this directory's feature files. A load may apply it, so it refuses no name. */
export function editorSchemaFor({ features, interpolated }: Catalog, shape: Shape): object {
  const { definitions, ...schema } = featureSchema as { definitions: Record<string, object> };
  const others = [{ $ref: "#/definitions/marker" }, ...(interpolated.length > 0 ? [PLACEHOLDER] : [])];
  const importable = features.filter(({ condition }) => !condition).map(({ name }) => name);
  return {
    ...schema,
    definitions: {
      ...definitions,
      marker: MARKER,
      // As examples, the names are offered without making a feature that is newer than the schema an error.
      imports: { ...definitions.imports, items: { type: "string", examples: importable } },
      options: { ...definitions.options, properties: propertiesOf(shape.properties, others) },
    },
  };
}
