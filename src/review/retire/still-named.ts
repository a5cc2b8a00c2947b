import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { Disk } from "../../load/disk.js";
import type { Location } from "../../load/location.js";
import { DATA_EXTENSION, type Document, problemAt } from "../../model/content.js";
import { Findings, type Problem } from "../../model/error.js";
import { isList, isRecord } from "../../model/json.js";
import type { Path } from "../../model/path.js";
import { foldName, quote } from "../../model/text.js";
import type { References } from "../usage/references.js";
import type { World } from "./afterwards.js";
import type { Task } from "./new-data.js";

/** The features that will no longer be on for a request: an import of the defaults doesn't count as on. */
function leaving({ feature, action }: Task): Feature[] {
  return action === "adopt" ? expand([feature]).reverse() : [feature];
}

function subject({ feature }: Task, named: Feature): string {
  return named === feature
    ? quote(named.name)
    : `${quote(named.name)}, an import that would move to the defaults`;
}

/** The mark says that something which no search can see may name the feature. */
export function markedPersistent(task: Task): Problem[] {
  return leaving(task)
    .filter(({ parts }) => parts.metadata.isPersistent)
    .map((feature) => {
      const message = `Code may build the name of ${subject(task, feature)}: it is marked as persistent.`;
      const hint = "Make sure that nothing asks for the feature, and then remove isPersistent.";
      return problemAt(feature.document, ["metadata", "isPersistent"], message, hint);
    });
}

export function namedByExperiments(task: Task): Problem[] {
  return leaving(task).flatMap((feature) =>
    task.catalog.deciders.experimentsOf(feature).flatMap(({ name, document, variants }) =>
      variants.flatMap(({ features }, index) => {
        if (!features.includes(feature)) return [];
        const message = `The experiment ${quote(name)} still names ${subject(task, feature)}.`;
        const path = ["variants", index, "features", features.indexOf(feature)];
        return problemAt(document, path, message, "Delete the experiment, or take the name out of it.");
      }),
    ),
  );
}

/** The names in an expectation file. A file of any other shape has none. */
function namesIn({ data: { features, options, enabled } }: Document): (readonly [string, Path])[] {
  if (!isRecord(enabled) && !(isList(features) && isRecord(options))) return [];
  return [
    ...(isList(features) ? features : []).map((name, index) => [String(name), ["features", index]] as const),
    ...Object.keys(isRecord(enabled) ? enabled : {}).map((name) => [name, ["enabled", name]] as const),
  ];
}

/** Expectation files write names without quotes, where a search of source code doesn't see them. */
function namedByExpectations(task: Task, files: readonly Location[]): Problem[] {
  const features = leaving(task);
  const names = features
    .flatMap(({ name, parts }) => [name, ...(parts.metadata.aliases ?? [])])
    .map(foldName);
  return files.flatMap((location) => {
    if (!DATA_EXTENSION.test(location.absolute)) return [];
    const [disk, ignored] = [new Disk(), new Findings()];
    const text = foldName(ignored.attempt(() => disk.text(location)) ?? "");
    if (!/features|enabled/.test(text) || !names.some((name) => text.includes(name))) return [];
    const document = disk.document(location, "expectation", ignored);
    return namesIn(document).flatMap(([name, path]) => {
      const feature = task.catalog.names.find(name);
      if (!feature || !features.includes(feature)) return [];
      const message = `An expectation file still names ${subject(task, feature)}.`;
      return problemAt(document, path, message, "Take the name out, or delete the file.");
    });
  });
}

export function namedByCode(task: Task, references: References): Problem[] {
  const expected = namedByExpectations(task, references.files);
  const quoted = leaving(task).flatMap((feature) =>
    (references.features.get(feature) ?? []).map((place) => ({
      ...place,
      message: `Code still names ${subject(task, feature)}.`,
      hint: `Take the name out, and keep what the code does when the feature is ${task.action === "adopt" ? "on" : "off"}.`,
    })),
  );
  return [...quoted.filter(({ file }) => !expected.some((each) => each.file === file)), ...expected];
}

/** A key that only the feature has is `undefined` while the feature is off, and an error once the feature is gone. */
export function keysStillRead({ feature }: Task, worlds: readonly World[], { keys }: References): Problem[] {
  return Object.keys(feature.parts.options)
    .filter((key) => keys.has(key) && worlds.some(({ after }) => !after.catalog.keys.has(key)))
    .map((key) => {
      const message = `Code names the key ${quote(key)}, and without this file a read of that key would throw.`;
      const hint = "Remove the code that reads the key, or give the key a value in the defaults.";
      return problemAt(feature.document, ["options", key], message, hint);
    });
}
