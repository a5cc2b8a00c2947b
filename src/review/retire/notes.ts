import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { inside, type Location } from "../../load/location.js";
import type { Document } from "../../model/content.js";
import { clip } from "../../model/display.js";
import type { Problem } from "../../model/error.js";
import { childOf, type Json } from "../../model/json.js";
import { formatPath, type Path } from "../../model/path.js";
import { quote } from "../../model/text.js";
import { differences } from "../differences.js";
import { filesSkippedAs } from "../usage/blind-spots.js";
import type { References } from "../usage/references.js";
import { unusedSegments } from "../usage/unused-segments.js";
import type { Edits } from "./edits.js";
import { allDefaults } from "./new-data.js";
import { ruleNotes } from "./requiring-rules.js";
import { markerIn, reaches, unwrapped } from "./written-options.js";

/** A value without its markers, so that one which only gains or loses a marker doesn't seem to have moved. */
function withoutMarkers(value: Json | undefined): Json | undefined {
  const inner = markerIn(value) === "$delete" ? undefined : unwrapped(value);
  if (typeof inner !== "object" || inner === null || Array.isArray(inner)) return inner;
  const entries = Object.keys(inner).map((key) => [key, withoutMarkers(childOf<Json>(inner, key))]);
  return Object.fromEntries(entries.filter(([, child]) => child !== undefined));
}

function overriderWords(feature: Feature, path: Path): string {
  const setter = expand([feature]).findLast(({ parts }) => reaches(parts.options, path)) ?? feature;
  return setter === feature
    ? quote(feature.name)
    : `${quote(setter.name)}, an import of ${quote(feature.name)},`;
}

/** Each value that a defaults file loses. That the adopter's values become the feature's goes without saying. */
function overriddenIn(document: Document, { task, adopter, documents }: Edits): Problem[] {
  const [old, current] = [document, documents.get(document) ?? document].map(({ data }) =>
    withoutMarkers(data.options ?? {}),
  );
  return differences(old, current).flatMap(({ path, before, after }) => {
    if (document === adopter && after !== undefined) return [];
    const fate =
      after === undefined
        ? `(${clip(JSON.stringify(before), 80)}) is deleted from this file`
        : `becomes ${clip(JSON.stringify(after), 80)} in this file`;
    const message = `${formatPath(path)} ${fate}, because ${overriderWords(task.feature, path)} overrode it.`;
    return { file: document.file, message };
  });
}

function adoptionNotes(edits: Edits): Problem[] {
  const { task, adopter, documents } = edits;
  if (!adopter) return [];
  const overridden = allDefaults(task.catalog).flatMap(({ document }) => overriddenIn(document, edits));
  const message = `Environment variables, arguments and the "defaults" setting will now beat the values of ${quote(task.feature.name)}.`;
  return documents.has(adopter) ? [...overridden, { message }] : overridden;
}

/** The files that only the feature needed. A person may have other plans for them, so they stay. */
function leftOver({ task: { catalog }, roots }: Edits, after: Catalog): Problem[] {
  const unused = new Set(unusedSegments(catalog).map(({ name }) => name));
  const segments = unusedSegments(after).filter(({ name }) => !unused.has(name));
  const texts = catalog.texts.flatMap((files, index) =>
    [...files.keys()]
      .filter((path) => !after.texts[index]?.has(path))
      .map((path) => inside(roots[index] as Location, path).shown),
  );
  return [...segments.map(({ document }) => document.file), ...texts].map((file) => ({
    file,
    message: "Nothing else uses this file, so you can delete it.",
  }));
}

/** What a person should know or do after the edits. */
export function notesOn(edits: Edits, after: Catalog, references: References): Problem[] {
  return [
    ...adoptionNotes(edits),
    ...ruleNotes(edits.task),
    ...edits.stranded.map(({ file, line, text }) => ({
      file,
      line,
      message: `This comment stays, but what it was about is removed or replaced: ${clip(text, 80)}`,
    })),
    ...leftOver(edits, after),
    ...filesSkippedAs("generated", references).map((file) => ({
      file,
      message: "optifold wrote this file, which may need generating again.",
    })),
  ];
}
