import { Command, CommanderError } from "commander";
import { visible } from "../model/display.js";
import { packageFile } from "../review/package-file.js";
import { addBundle } from "./commands/bundle.js";
import { addCheck } from "./commands/check.js";
import { addConflicts } from "./commands/conflicts.js";
import { addDiff } from "./commands/diff.js";
import { addDump } from "./commands/dump.js";
import { addExplain } from "./commands/explain.js";
import { addInit } from "./commands/init.js";
import { addList } from "./commands/list.js";
import { addGetAllOptions } from "./commands/optify/get-all-options.js";
import { addGetOptions } from "./commands/optify/get-options.js";
import { addListFeatures } from "./commands/optify/list-features.js";
import { addPublish } from "./commands/publish.js";
import { addReport } from "./commands/report.js";
import { addRetire } from "./commands/retire.js";
import { addServe } from "./commands/serve.js";
import { addTest } from "./commands/test.js";
import { addTypes } from "./commands/types.js";
import { addUsage } from "./commands/usage.js";
import { addWhy } from "./commands/why.js";
import { printProblems, problemsOf } from "./output.js";

const COMMANDS = Object.freeze([
  addInit,
  addDump,
  addList,
  addExplain,
  addWhy,
  addDiff,
  addConflicts,
  addCheck,
  addUsage,
  addRetire,
  addReport,
  addTest,
  addTypes,
  addBundle,
  addPublish,
  addServe,
  addListFeatures,
  addGetOptions,
  addGetAllOptions,
]);

function createProgram(): Command {
  const { version } = JSON.parse(packageFile("package.json")) as { version: string };
  const program = new Command("optifold")
    .description("Feature flags and experiments as small files, merged in order onto your defaults.")
    .version(version)
    .option(
      "-d, --dir <directory>",
      'a feature directory; repeat it for several (default: "features")',
      (next, earlier: string[] = []) => [...earlier, next],
    )
    .option("--schema <file>", "a JSON Schema that each feature file must satisfy")
    .option("--environment <name>", "also apply _defaults.<name>.*")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(text.split("\n").map(visible).join("\n")) })
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}

/** Sets the exit code: 0 for success, 1 for a finding or bad input, 2 for wrong usage. */
export async function run(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    printProblems(problemsOf(error));
    process.exitCode = 1;
  }
}
