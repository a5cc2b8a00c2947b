import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { fileError, unreadable } from "../../load/disk.js";
import { visible } from "../../model/display.js";
import { editorSchemaFor } from "../../review/types/editor-schema.js";
import { inferShape } from "../../review/types/shapes.js";
import { typeScriptFor } from "../../review/types/typescript.js";
import { load } from "../load.js";
import { acting } from "../options.js";
import { deliver } from "../output.js";
import { json } from "../text.js";

interface Options {
  readonly jsonSchema?: boolean;
  readonly output?: string;
  readonly check?: boolean;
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

export function addTypes(program: Command): void {
  program
    .command("types")
    .description("print TypeScript types of the options and feature names")
    .option("--json-schema", "print a JSON Schema, for completion inside feature files")
    .option("-o, --output <file>", "write to a file")
    .option("--check", "write nothing, and fail if --output is out of date")
    .action(
      acting<Options>((options, _, command) => {
        if (options.check && options.output === undefined)
          command.error("error: --check needs --output <file>");
        const { catalog } = load(options).snapshot;
        const shape = inferShape(catalog);
        const text = options.jsonSchema
          ? `${json(editorSchemaFor(catalog, shape), 2)}\n`
          : typeScriptFor(catalog, shape).split("\n").map(visible).join("\n");
        if (options.check) checkFile(options.output as string, text);
        else deliver(text, options);
      }),
    );
}
