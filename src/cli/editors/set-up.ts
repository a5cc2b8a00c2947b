import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import type { Catalog } from "../../catalog/catalog.js";
import { unreadable } from "../../load/disk.js";
import type { Document } from "../../model/content.js";
import { visible } from "../../model/display.js";
import { OptifoldError, type Problem } from "../../model/error.js";
import type { JsonObject } from "../../model/json.js";
import { packageFile } from "../../review/package-file.js";
import { kindSchemasFor } from "../../review/types/kind-schemas.js";
import { deliver, printProblems } from "../output.js";
import { json } from "../text.js";
import { associationsFor, SCHEMA_FOLDER } from "./associations.js";
import { withAssociations } from "./vscode-settings.js";

const ODD_PATH = Object.freeze({
  message: "YAML files get no schemas, because yaml-language-server can't follow this path.",
  hint: "Use only ASCII letters, digits, spaces and _ - . @ in it, or run the command inside it with --dir .",
});

const NOT_SET_UP = Object.freeze({ message: "Editors are not set up." });

function packaged(kind: string): JsonObject {
  return JSON.parse(packageFile(`schema/${kind}.json`));
}

/** The path and the text of each generated schema. Every directory's schemas know the names of all. */
export function schemaFilesFor(catalog: Catalog, directories: readonly string[]): [string, string][] {
  return Object.entries(kindSchemasFor(catalog, packaged)).flatMap(([kind, schema]) => {
    const text = `${json(schema, 2)}\n`;
    return directories.map((each): [string, string] => [join(each, SCHEMA_FOLDER, `${kind}.json`), text]);
  });
}

function textOf(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return "";
    throw unreadable(file, error);
  }
}

/** Version 0.2's starter files each named a schema in a comment, and editors prefer that to their settings. */
function overridingComments(documents: readonly Document[]): Problem[] {
  const comment = /^# yaml-language-server: \$schema=\S*\.optify\/(schema|rollout|segment|constraints)\.json/;
  const message = "This comment keeps editors from using the schema that knows your names.";
  return documents
    .filter(({ file, extension }) => /ya?ml/i.test(extension) && comment.test(textOf(file)))
    .map(({ file }) => ({ file, line: 1, column: 1, message, hint: "Remove the line." }));
}

/**
 * Writes the schemas and the settings that apply them, and gives a line for each thing that changed. What can't be
 * written is only a warning, since the command's own result is there all the same.
 */
export async function setUpEditors(catalog: Catalog, directories: readonly string[]): Promise<string[]> {
  const lines: string[] = [];
  const save = (file: string, text: string): boolean => {
    // git may have checked the file out with other line ends.
    if (textOf(file).replaceAll("\r\n", "\n") === text.replaceAll("\r\n", "\n")) return false;
    deliver(text, { dir: directories, output: file });
    return true;
  };
  try {
    const changed = schemaFilesFor(catalog, directories).filter(([file, text]) => save(file, text));
    for (const folder of new Set(changed.map(([file]) => join(file, ".."))))
      lines.push(`Wrote the schemas in ${visible(folder)}`);
    for (const [index, directory] of directories.entries()) {
      const documents = catalog.content.directories[index]?.documents ?? [];
      const associations = associationsFor(directory, documents);
      const file = relative(".", join(associations.workspace, ".vscode/settings.json"));
      if (save(file, await withAssociations(file, textOf(file), associations)))
        lines.push(`Added the schemas to ${visible(file)}`);
      if (associations.yaml.size === 0) printProblems([{ file: directory, ...ODD_PATH }], "warning");
      printProblems(overridingComments(documents), "note");
    }
  } catch (error) {
    if (!(error instanceof OptifoldError)) throw error;
    printProblems([...error.problems, NOT_SET_UP], "warning");
  }
  return lines;
}
