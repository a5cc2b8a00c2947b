import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { recordOf } from "../../merge/runs.js";
import { setsPath, trace } from "../../merge/trace.js";
import type { Problem } from "../../model/error.js";
import { nearest, quote } from "../../model/text.js";
import { Provenance } from "../../read/provenance.js";
import type { Reader } from "../../read/reader.js";
import { hasFlagsBelow, type Keys, valueIn } from "./exposed-flags.js";

function hasFlag(provenance: Provenance, path: Keys, value: unknown): boolean {
  if (value === undefined || value === null) return false;
  if (!provenance.holdsOutside(path)) return true;
  return (
    hasFlagsBelow(value) &&
    Object.keys(value).some(
      (name) => !name.includes(".") && hasFlag(provenance, [...path, name], value[name]),
    )
  );
}

/** The defaults, and then each feature that could change a path, as the features that apply. */
function* casesFor({ catalog: { keys }, schemas }: Reader, path: Keys): Generator<readonly Feature[]> {
  const key = path[0] as string;
  const plan = keys.plan(key);
  if (!plan) return;
  yield [];
  // A schema or a placeholder can bring a value to a path that no file has.
  const isAsWritten = !schemas.has(key) && !keys.refersToOptions(key);
  for (const feature of plan.features)
    if (!isAsWritten || setsPath(feature.layer, path)) yield plan.narrow([feature]);
}

function standingOf(reader: Reader, path: Keys): "served" | "withheld" | "absent" {
  let standing: "withheld" | "absent" = "absent";
  for (const features of casesFor(reader, path)) {
    try {
      const whole = reader.readApplied(path[0] as string, features);
      const provenance = new Provenance(reader, reader.layersWith(features), whole);
      if (hasFlag(provenance, path, valueIn(provenance, path))) return "served";
      if (provenance.holdsOutside(path)) standing = "withheld";
    } catch {
      // A client that asks gets an error, which is logged then.
      return "served";
    }
  }
  return standing;
}

/** The path with its first unknown key mended. It looks only in the files, since an outside value's keys are secret. */
function meantBy(catalog: Catalog, path: Keys): string | undefined {
  const layers = [
    ...catalog.defaults.filter((layer) => !catalog.outsideLayers.includes(layer)),
    ...catalog.keys.setters(path[0] as string).map(({ layer }) => layer),
  ];
  const traces = layers.map((layer) => trace([layer], path));
  const depth = traces.reduce((most, each) => Math.max(most, each.depth), 0);
  if (depth === path.length) return undefined;
  const names = traces
    .filter((each) => each.depth === depth)
    .flatMap(({ live }) => Object.keys(recordOf(live[0]?.node) ?? {}));
  const meant = nearest(path[depth] as string, depth === 0 ? catalog.keys.names() : names);
  return meant && path.with(depth, meant).join(".");
}

function hintFor(catalog: Catalog, path: Keys): string {
  const feature = catalog.names.find(path.join("/"));
  if (feature) {
    const [key] = Object.keys(feature.layer.options);
    return `${quote(feature.name)} is a feature. Expose the options that it sets${key ? `, such as ${quote(key)}` : ""}.`;
  }
  const meant = meantBy(catalog, path);
  return meant
    ? `Did you mean ${quote(meant)}?`
    : "Check the path and the environment. A null, or an item of a list, isn't a flag.";
}

/** A warning for each exposed path that has no flag, with the defaults or with any one feature. */
export function emptyPaths(reader: Reader, expose: readonly string[]): Problem[] {
  return [...new Set(expose)].flatMap((dotted) => {
    const path = dotted.split(".");
    const standing = standingOf(reader, path);
    if (standing === "served") return [];
    const subject = `The exposed path ${quote(dotted)} has no flags`;
    if (standing === "absent")
      return {
        message: `${subject}, because no file gives it a value.`,
        hint: hintFor(reader.catalog, path),
      };
    const hint = reader.schemas.has(path[0] as string)
      ? "Its top-level key has a schema, so move the outside values to another top-level key."
      : "Write the value in a file, with no placeholder for a variable or a secret.";
    return { message: `${subject}, because outside values are never sent.`, hint };
  });
}
