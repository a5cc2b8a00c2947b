import { basename, extname } from "node:path";
import { type Directory, type Document, holdsOptions, kindByName, kindOfFile } from "../model/content.js";
import type { Findings } from "../model/error.js";
import type { Steps } from "../model/steps.js";
import { readDirectorySettings } from "./directory-settings.js";
import { type Disk, fileError } from "./disk.js";
import { findFiles, isSkipped } from "./find.js";
import { isCopy } from "./last-good-copy.js";
import { inside, isConfined, type Location, realPath } from "./location.js";
import { isParsable } from "./parse.js";

export interface LoadedDirectory {
  readonly directory: Directory;
  /** The custom schema that the directory asks for. */
  readonly schema?: Location;
}

/** Files that may lie in a directory without being part of it. */
interface OtherFiles {
  readonly schemaFiles: readonly string[];
  readonly copy: Location | undefined;
}

/** Reads one feature directory. `all` is every directory of the provider: a `file:` may lie in any of them. */
export function* loadDirectory(
  root: Location,
  all: readonly Location[],
  { schemaFiles, copy }: OtherFiles,
  disk: Disk,
  findings: Findings,
): Steps<LoadedDirectory> {
  const stats = disk.anchor(root);
  if (!stats?.isDirectory()) {
    const message = stats
      ? "This is a file, not a feature directory."
      : "The feature directory doesn't exist.";
    throw fileError(root.shown, message, `Check the path, which is ${root.absolute} in full.`);
  }
  const { settings, schema } = readDirectorySettings(root, disk, findings);
  const isAt = (path: string, file: string): boolean =>
    basename(file) === basename(path) && realPath(file) === realPath(inside(root, path).absolute);
  const copyPaths = copy ? [copy.absolute, realPath(copy.absolute)] : [];
  const isLastGoodCopy = (path: string): boolean =>
    copyPaths.some((file) => isAt(path, file)) && isCopy(inside(root, path), disk);
  const isSchema = (path: string): boolean =>
    kindByName(path.slice(0, path.length - extname(path).length)) === "feature" &&
    schemaFiles.some((file) => isAt(path, file));
  const documents: Document[] = [];
  for (const path of yield* findFiles(root, disk)) {
    const extension = extname(path);
    if (isSchema(path) || isLastGoodCopy(path)) continue;
    if (isParsable(extension)) {
      // macOS may hand back a name decomposed, and the revision must not depend on that.
      documents.push(
        disk.document(inside(root, path), path.slice(0, -extension.length).normalize("NFC"), findings),
      );
      yield;
    } else if (/^\.(ini|ron)$/i.test(extension)) {
      const message = `Optify reads ${extension} files as features, but optifold doesn't.`;
      findings.warnings.push({
        file: inside(root, path).shown,
        message,
        hint: "Convert it to JSON, YAML or TOML.",
      });
    } else if (
      kindByName(path) !== "feature" &&
      (extension === "" || /\.(json|ya?ml|toml)\.txt$/i.test(path))
    ) {
      // Notepad adds the .txt unasked, and a kill that is skipped without a word leaves its feature on.
      findings.warnings.push({
        file: inside(root, path).shown,
        message: "This file is skipped, because its name doesn't end in .yaml, .json or .toml.",
        hint: "Rename it.",
      });
    }
  }
  // Rollouts alone may be for the features of another directory or a source.
  if (!documents.some((each) => holdsOptions(each) || kindOfFile(each) === "rollout")) {
    const hint =
      "Check the path, or add a .json, .yaml or .toml file. `optifold init` writes a starter directory.";
    findings.errors.push({
      file: root.shown,
      message: "The directory has neither features nor defaults.",
      hint,
    });
  }

  const readText = (path: string): string | undefined => {
    const location = inside(root, path);
    if (!disk.anchor(location)) return undefined;
    if (isSkipped(path) || !isConfined(location.absolute, all)) {
      const fault = isSkipped(path)
        ? "is under a name that is skipped"
        : "leads outside the feature directories";
      throw fileError(
        location.shown,
        `This file ${fault}.`,
        "Move it into the directory, under a name without a leading dot.",
      );
    }
    return disk.text(location);
  };
  return { directory: { settings, onDisk: true, documents, readText }, schema };
}
