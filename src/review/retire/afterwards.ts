import { decode } from "../../load/decode.js";
import { readDirectorySettings } from "../../load/directory-settings.js";
import { Disk } from "../../load/disk.js";
import { readSchemaFile } from "../../load/json-schema.js";
import { inside, type Location } from "../../load/location.js";
import { ParsedFile } from "../../load/parse.js";
import { type Directory, type Document, holdsOptions, kindOfFile } from "../../model/content.js";
import { Findings, type Problem } from "../../model/error.js";
import { Snapshot } from "../../provider/snapshot.js";
import { inEnvironment } from "../in-environment.js";
import type { Edits } from "./edits.js";
import { entriesBehind, type FileChange } from "./file-changes.js";
import { directoryOf } from "./new-data.js";

/** One environment, or none, with the feature and without it. */
export interface World {
  readonly environment: string | undefined;
  readonly before: Snapshot;
  readonly after: Snapshot;
}

/** The change that reaches a file, perhaps through a link. */
function changeTo(file: string, { changes }: Edits): FileChange | undefined {
  const entries = entriesBehind(file);
  return changes.findLast(({ path }) => entries.includes(path));
}

function directoryAfter(directory: Directory, index: number, edits: Edits, findings: Findings): Directory {
  const { adopter, task } = edits;
  const root = edits.roots[index] as Location;
  const isHome = index === directoryOf(task.catalog, task.feature.document);
  const created = adopter && isHome && !directory.documents.includes(adopter) && edits.documents.get(adopter);
  const documents = directory.documents.flatMap((document): Document | Document[] => {
    const change = changeTo(document.file, edits);
    const own = edits.documents.has(document) ? (edits.documents.get(document) ?? []) : undefined;
    if (own && (Array.isArray(own) || !change || change.after)) return own;
    if (!change) return document;
    if (change.after) return new ParsedFile(document, decode(change.after, document.file));
    const message = `A link makes this the same file as ${change.file}, which is deleted.`;
    findings.errors.push({ file: document.file, message, hint: "Replace the link with a copy." });
    return document;
  });
  if (created) documents.push(created);
  if (!documents.some((each) => holdsOptions(each) || kindOfFile(each) === "rollout")) {
    const message = "The directory has neither features nor defaults.";
    findings.errors.push({ file: root.shown, message, hint: "Add an empty _defaults.yaml to it." });
  }
  const readText = (path: string): string | undefined => {
    const { shown } = inside(root, path);
    const change = changeTo(shown, edits);
    return change ? change.after && decode(change.after, shown) : directory.readText(path);
  };
  return { ...directory, documents, readText };
}

/** Loads the directories as the edits would leave them, in every environment, without writing anything. */
export function loadAfterwards(
  snapshot: Snapshot,
  edits: Edits,
  schema: Location | undefined,
): { worlds: World[]; problems: Problem[] } {
  const { content, environments } = snapshot.catalog;
  const befores = environments.map((environment) => inEnvironment(snapshot, environment));
  const findings = new Findings();
  const disk = new Disk();
  const directories = content.directories.map((directory, index) => {
    const changed = directoryAfter(directory, index, edits, findings);
    const own = schema ?? readDirectorySettings(edits.roots[index] as Location, disk, new Findings()).schema;
    if (own) readSchemaFile(own, disk).check(changed.documents, findings);
    return changed;
  });
  const worlds = findings.attempt(() => {
    const after = new Snapshot({ ...content, directories }, snapshot.configuration, new Findings());
    return [
      ...environments.map((environment, index) => ({
        environment,
        before: befores[index] as Snapshot,
        after: inEnvironment(after, environment),
      })),
      { environment: undefined, before: snapshot, after },
    ];
  });
  const problems = findings.errors.map(({ line, column, ...problem }) => ({
    ...problem,
    // The lines of an edited file aren't those on the disk.
    ...(edits.changes.some(({ file }) => file === problem.file) ? {} : { line, column }),
    message: `The directory would no longer load. ${problem.message}`,
  }));
  return { worlds: worlds ?? [], problems };
}
