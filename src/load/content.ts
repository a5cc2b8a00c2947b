import type { Content, Directory, Document } from "../model/content.js";
import { Findings, OptifoldError } from "../model/error.js";
import type { Steps } from "../model/steps.js";
import { type LoadedDirectory, loadDirectory } from "./directory.js";
import { readDirectorySettings } from "./directory-settings.js";
import type { Disk } from "./disk.js";
import { readSchemaFile, type SchemaFile } from "./json-schema.js";
import { inside, isConfined, type Location } from "./location.js";

/** What to load: each item is either on the disk or already in hand. */
export interface Plan {
  readonly directories: readonly (Location | Directory)[];
  readonly defaults: readonly ((Location & { readonly optional: boolean }) | Document)[];
  /** Stands in for the `schemaPath` of every directory. */
  readonly schema: Location | undefined;
  /** A directory that names no schema is checked against its `.optify/schema.json`, if it has one. */
  readonly impliesSchema?: boolean;
  /** No file is checked against a schema. The schema files are still found, so that they aren't taken for features. */
  readonly skipsSchemas?: boolean;
  /** The file of the `lastGood` setting. A copy there is no feature, even if it lies in a directory. */
  readonly copy?: Location;
}

/** Reads all that a plan names. Problems go to `findings`, unless a whole directory is out of reach. */
export function* loadContent(plan: Plan, disk: Disk, findings: Findings): Steps<Content> {
  const roots = plan.directories.filter((item) => "absolute" in item);
  const schemas = new Map<string, SchemaFile>();
  const schemaAt = (location: Location): SchemaFile => {
    const schema = schemas.get(location.absolute) ?? readSchemaFile(location, disk);
    schemas.set(location.absolute, schema);
    return schema;
  };
  // A schema may lie in any of the directories, so all are found first. Faulty settings are reported below.
  const unreported = new Findings();
  const named = roots.map(
    (root) => unreported.attempt(() => readDirectorySettings(root, disk, unreported))?.schema,
  );
  const schemaFiles = [plan.schema, ...named].flatMap((schema) =>
    schema && isConfined(schema.absolute, roots) && unreported.attempt(() => disk.anchor(schema))
      ? schemaAt(schema).files
      : [],
  );
  const directories: Directory[] = [];
  for (const item of plan.directories) {
    try {
      const loaded: LoadedDirectory =
        "absolute" in item
          ? yield* loadDirectory(item, roots, { schemaFiles, copy: plan.copy }, disk, findings)
          : { directory: item };
      const implied =
        plan.impliesSchema && "absolute" in item ? inside(item, ".optify/schema.json") : undefined;
      const schema = plan.schema ?? loaded.schema ?? (implied && disk.anchor(implied) && implied);
      if (schema && !plan.skipsSchemas) schemaAt(schema).check(loaded.directory.documents, findings);
      directories.push(loaded.directory);
    } catch (error) {
      if (!(error instanceof OptifoldError)) throw error;
      findings.errors.push(...error.problems);
    }
  }
  // Without it, every import that crosses into a missing directory would be reported as well.
  if (directories.length < plan.directories.length) findings.throwIfAny("INVALID_FEATURES");

  const defaults = plan.defaults.flatMap((item) => {
    if (!("absolute" in item)) return [item];
    const isPresent = findings.attempt(() => disk.anchor(item));
    return isPresent || !item.optional ? [disk.document(item, "defaults", findings)] : [];
  });
  return { directories, defaults };
}
