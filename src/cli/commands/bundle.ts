import type { Command } from "commander";
import { loadBundle } from "../load.js";
import { acting } from "../options.js";
import { deliver } from "../output.js";
import { json } from "../text.js";

export function addBundle(program: Command): void {
  program
    .command("bundle")
    .description("print the checked directories as one JSON file, for createProvider")
    .option("-o, --output <file>", "write to a file")
    .action(acting<{ output?: string }>((options) => deliver(`${json(loadBundle(options))}\n`, options)));
}
