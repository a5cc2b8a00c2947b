import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { fileError, unreadable } from "../../load/disk.js";
import { visible } from "../../model/display.js";
import { Findings } from "../../model/error.js";
import { editorSchemaFor } from "../../review/types/editor-schema.js";
import { inferShape } from "../../review/types/shapes.js";
import { typeScriptFor } from "../../review/types/typescript.js";
import { schemaFilesFor, setUpEditors } from "../editors/set-up.js";
import { load } from "../load.js";
import { acting, directoriesOf, type GlobalOptions } from "../options.js";
import { deliver, printJson } from "../output.js";
import { json } from "../text.js";

interface Options {
  readonly jsonSchema?: boolean;
  readonly output?: string;
  readonly check?: boolean;
  readonly json?: boolean;
}

function checkFile(file: string, text: string): void {
  let message = "It is out of date.";
  try {
    // git may have checked the file out with other line ends.
    if (readFileSync(file, "utf8").replaceAll("\r\n", "\n") === text) return;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw unreadable(file, error);
    message = "The file doesn't exist.";
  }
  throw fileError(file, message, "Run the same command without --check.");
}

/** As text, the first stale file is enough, since one command mends them all. */
function checkFiles(files: readonly (readonly [file: string, text: string])[], options: Options): void {
  const findings = new Findings();
  for (const [file, text] of files) {
    if (options.json) findings.attempt(() => checkFile(file, text));
    else checkFile(file, text);
  }
  if (options.json) printJson({ errors: findings.errors });
  if (findings.errors.length > 0) process.exitCode = 1;
}

/** Whoever sends the schema elsewhere than `.optify/` wants only that one file. */
function isForEditors(options: Options & GlobalOptions): boolean {
  const { jsonSchema, output } = options;
  if (!jsonSchema || output === undefined) return Boolean(jsonSchema);
  return directoriesOf(options).some((each) => resolve(each, ".optify") === dirname(resolve(output)));
}

export function addTypes(program: Command): void {
  program
    .command("types")
    .description("print TypeScript types of the options and feature names")
    .option(
      "--json-schema",
      "print a JSON Schema of feature files, and set up editors for every kind of file",
    )
    .option("-o, --output <file>", "write to a file")
    .option("--check", "write nothing, and fail if --output, or else the editors' schemas, are out of date")
    .option("--json", "print what --check finds as JSON")
    .action(
      acting<Options>(async (options, _, command) => {
        if (options.check && options.output === undefined && !options.jsonSchema)
          command.error("error: --check needs --output <file>");
        if (options.json && !options.check)
          command.error("error: --json needs --check. For a JSON Schema, give --json-schema");
        const { catalog } = load(options).snapshot;
        if (options.check && options.output === undefined)
          return checkFiles(schemaFilesFor(catalog, directoriesOf(options)), options);
        const shape = inferShape(catalog);
        const text = options.jsonSchema
          ? `${json(editorSchemaFor(catalog, shape), 2)}\n`
          : typeScriptFor(catalog, shape).split("\n").map(visible).join("\n");
        if (options.check) return checkFiles([[options.output as string, text]], options);
        deliver(text, options);
        if (!isForEditors(options)) return;
        // stdout holds the schema, and is often redirected to a file.
        for (const line of await setUpEditors(catalog, directoriesOf(options)))
          process.stderr.write(`${line}\n`);
      }),
    );
}
