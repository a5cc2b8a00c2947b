import type { Command } from "commander";
import { loadBundle } from "../load.js";
import { acting } from "../options.js";
import { deliver, printProblems } from "../output.js";
import { json } from "../text.js";

export function addBundle(program: Command): void {
  program
    .command("bundle")
    .description("print the checked directories as one JSON file, for createProvider")
    .option("-o, --output <file>", "write to a file")
    .action(
      acting<{ output?: string }>((options) => {
        const bundle = loadBundle(options);
        deliver(`${json(bundle)}\n`, options);
        if (bundle.format === 1) return;
        const message = `This bundle has format ${bundle.format}. A reader that knows only format 1 refuses it, and serves its last good revision.`;
        printProblems([{ message, hint: "Upgrade optifold in every reader first." }], "warning");
      }),
    );
}
