import { type Directory, type Document, problemAt } from "../model/content.js";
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
  readonly experiments: Document[];
  readonly environments: string[];
}

/** Sorts documents into features, defaults and experiments, by their names. */
export function sortByKind(
  directories: readonly Directory[],
  settings: CatalogSettings,
  findings: Findings,
): FilesByKind {
  const files: FilesByKind = { features: [], defaults: [], unused: [], experiments: [], environments: [] };
  const wanted = settings.environment === undefined ? undefined : foldName(settings.environment);
  for (const directory of directories) {
    const defaults = new Map<string, Placed>();
    for (const document of directory.documents) {
      const placed = { document, directory };
      const special = !(settings.format ?? OWN_FORMAT).reservedNames
        ? null
        : /^_(?:(experiments)\/|defaults(?:\.([^/]+))?$)/i.exec(document.name);
      if (!special) files.features.push(placed);
      else if (special[1]) files.experiments.push(document);
      else {
        const environment = foldName(special[2] ?? "");
        const earlier = defaults.get(environment);
        if (earlier) {
          const message = `These defaults are also in ${earlier.document.file}.`;
          findings.errors.push(problemAt(document, [], message, "Merge the two files into one."));
        }
        defaults.set(environment, placed);
        if (special[2] && !files.environments.includes(special[2])) files.environments.push(special[2]);
      }
    }
    for (const [environment, placed] of sortedByKey(defaults)) {
      (environment === "" || environment === wanted ? files.defaults : files.unused).push(placed);
    }
  }
  files.features.sort((a, b) => compareText(a.document.name, b.document.name));
  return files;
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
