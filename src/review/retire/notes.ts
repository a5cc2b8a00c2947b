import type { Catalog } from "../../catalog/catalog.js";
import { inside, type Location } from "../../load/location.js";
import type { Problem } from "../../model/error.js";
import type { Json } from "../../model/json.js";
import { formatPath } from "../../model/path.js";
import { quote } from "../../model/text.js";
import { differences } from "../differences.js";
import { listWords } from "../life/audience-words.js";
import type { References } from "../usage/references.js";
import { unusedSegments } from "../usage/unused-segments.js";
import type { Edits } from "./edits.js";
import { allDefaults } from "./new-data.js";

/** What now beats the adopted values, and what had to give way to them. */
function ofAdoption({ task, adopter, documents }: Edits): Problem[] {
  if (!adopter || !documents.has(adopter)) return [];
  const name = quote(task.feature.name);
  const overridden = allDefaults(task.catalog).flatMap(({ document }) => {
    const changed = document === adopter ? undefined : documents.get(document);
    const options = (data: Json | undefined): Json => data ?? {};
    const paths = changed ? differences(options(document.data.options), options(changed.data.options)) : [];
    if (paths.length === 0) return [];
    const list = listWords(paths.map(({ path }) => formatPath(path)));
    return { file: document.file, message: `This file gives way at ${list}, where ${name} overrode it.` };
  });
  const message = `Environment variables, arguments and the "defaults" setting will now beat the values of ${name}.`;
  return [...overridden, { message }];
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

export function notesOn(edits: Edits, after: Catalog, { skipped }: References): Problem[] {
  const generated = skipped.filter(({ reason }) => reason === "generated");
  return [
    ...ofAdoption(edits),
    ...leftOver(edits, after),
    ...generated.map(({ file }) => ({
      file,
      message: "optifold wrote this file, which may need generating again.",
    })),
  ];
}

/** What may have hidden a name from the search. */
export function blindSpots({ skipped }: References): Problem[] {
  return skipped
    .filter(({ reason }) => reason === "huge" || reason === "unreadable")
    .map(({ file, reason }) => ({
      file,
      message: `This wasn't searched for the feature's name, because it is ${reason}.`,
      hint: "If it is code, search it yourself.",
    }));
}
