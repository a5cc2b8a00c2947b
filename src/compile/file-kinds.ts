import type { FileKind } from "../model/content.js";
import {
  type Directory,
  type Document,
  environmentOf,
  kindOfFile,
  nameInFolder,
  problemAt,
} from "../model/content.js";
import { type Findings, failure } from "../model/error.js";
import { OWN_FORMAT } from "../model/file-format.js";
import { compareText, foldName, quote, sortedByKey } from "../model/text.js";
import type { CatalogSettings } from "./settings.js";

export interface Placed {
  readonly document: Document;
  readonly directory: Directory;
}

export interface FilesByKind {
  /** Sorted by name. */
  readonly features: Placed[];
  /** The defaults files in force, lowest first. */
  readonly defaults: Placed[];
  /** The defaults of other environments, which are checked all the same. */
  readonly unused: Placed[];
  /** Sorted by name, as rollouts and segments are. */
  readonly experiments: Document[];
  readonly rollouts: Document[];
  readonly segments: Document[];
  readonly constraints: Document[];
  readonly environments: string[];
}

/** The files of one reserved folder, sorted, less any whose name is already taken. */
function uniquelyNamed(documents: readonly Document[], hint: string, findings: Findings): Document[] {
  const byName = new Map<string, Document>();
  for (const document of documents.toSorted((a, b) => compareText(nameInFolder(a), nameInFolder(b)))) {
    const name = nameInFolder(document);
    const earlier = byName.get(foldName(name));
    if (!earlier) byName.set(foldName(name), document);
    else
      findings.errors.push(
        problemAt(document, [], `The name ${quote(name)} is already taken by ${earlier.file}.`, hint),
      );
  }
  return [...byName.values()];
}

export function sortByKind(
  directories: readonly Directory[],
  settings: CatalogSettings,
  findings: Findings,
): FilesByKind {
  const { reservedNames } = settings.format ?? OWN_FORMAT;
  const wanted = settings.environment === undefined ? undefined : foldName(settings.environment);
  const features: Placed[] = [];
  const defaults: Placed[] = [];
  const unused: Placed[] = [];
  const environments = new Set<string>();
  const others: Record<Exclude<FileKind, "feature" | "defaults">, Document[]> = {
    experiment: [],
    rollout: [],
    segment: [],
    constraints: [],
  };
  for (const directory of directories) {
    const byEnvironment = new Map<string, Placed>();
    for (const document of directory.documents) {
      const kind = reservedNames ? kindOfFile(document) : "feature";
      if (kind === "feature") features.push({ document, directory });
      else if (kind !== "defaults") others[kind].push(document);
      else {
        const environment = environmentOf(document) ?? "";
        const earlier = byEnvironment.get(foldName(environment));
        if (earlier) {
          const message = `These defaults are also in ${earlier.document.file}.`;
          findings.errors.push(problemAt(document, [], message, "Merge the two files into one."));
        }
        byEnvironment.set(foldName(environment), { document, directory });
        if (environment) environments.add(environment);
      }
    }
    for (const [environment, placed] of sortedByKey(byEnvironment))
      (environment === "" || environment === wanted ? defaults : unused).push(placed);
  }
  return {
    features: features.sort((a, b) => compareText(a.document.name, b.document.name)),
    defaults,
    unused,
    experiments: uniquelyNamed(others.experiment, "Rename one of them.", findings),
    rollouts: uniquelyNamed(
      others.rollout,
      "A feature has one rollout. Merge the two files into one.",
      findings,
    ),
    segments: uniquelyNamed(others.segment, "Rename one of them.", findings),
    constraints: others.constraints,
    environments: [...environments],
  };
}

export function checkEnvironment({ environments }: FilesByKind, environment: string | undefined): void {
  if (environment === undefined || environments.length === 0) return;
  if (environments.some((each) => foldName(each) === foldName(environment))) return;
  throw failure(
    "INVALID_SETTINGS",
    `The environment ${quote(environment)} has no defaults file. There are files for ${environments.map(quote).join(", ")}.`,
    `Use one of those, or declare it with an empty _defaults.${environment}.yaml.`,
  );
}
