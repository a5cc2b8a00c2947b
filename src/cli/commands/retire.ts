import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import type { Feature } from "../../catalog/feature.js";
import { decode } from "../../load/decode.js";
import { locate } from "../../load/location.js";
import { count, visible } from "../../model/display.js";
import type { Problem } from "../../model/error.js";
import { writeAllOrNothing } from "../../review/retire/all-or-nothing.js";
import type { FileChange } from "../../review/retire/file-changes.js";
import { planRetirement, type Retirement } from "../../review/retire/retirement.js";
import { lookUp } from "../../select/names.js";
import { SCHEMA_FOLDER } from "../editors/associations.js";
import { load, loadQuietly } from "../load.js";
import { acting, directoriesOf, type GlobalOptions, jsonOption } from "../options.js";
import { print, printJson, printProblems } from "../output.js";
import { nowOption } from "../request.js";
import { painterFor } from "../text.js";

interface Options {
  readonly adopt?: boolean;
  readonly drop?: boolean;
  readonly force?: boolean;
  readonly dryRun?: boolean;
  readonly now?: number;
  readonly json?: boolean;
}

const VERBS = Object.freeze({
  created: ["Created", "Would create"],
  edited: ["Edited", "Would edit"],
  deleted: ["Deleted", "Would delete"],
});

function statusOf({ before, after }: FileChange): keyof typeof VERBS {
  return before ? (after ? "edited" : "deleted") : "created";
}

function diffOf({ file, before, after }: FileChange): string {
  const [old = "", current = ""] = [before, after].map((bytes) => bytes && decode(bytes, file));
  const options = { context: 2, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(file, file, old, current, undefined, undefined, options);
}

/** A file's text for a terminal. A tab is harmless, and may be its indentation. */
function linesOf(text: string): string[] {
  return text
    .replace(/\n$/, "")
    .split("\n")
    .map((line) => line.split("\t").map(visible).join("\t"));
}

function changeLines(change: FileChange, isDry: boolean): string[] {
  const title = `${VERBS[statusOf(change)][isDry ? 1 : 0]} ${visible(change.file)}`;
  if (!isDry || !change.after) return [title];
  const paint = painterFor(process.stdout);
  const hunks = linesOf(diffOf(change).replace(/^.*?^(?=@@)/ms, ""));
  return [
    title,
    ...hunks.map((line) => (/^[+-]/.test(line) ? paint(line[0] === "+" ? "green" : "red", line) : line)),
  ];
}

function searchLine({ searched }: Retirement): string {
  return `Searched ${count(searched, "file")} for the feature's name. Names built at run time can't be seen.`;
}

function printDone({ changes, comments }: Retirement, isDry: boolean): void {
  const loose = comments.flatMap(({ file, line, text }) =>
    linesOf(text).map((words, index) => `  ${visible(file)}:${line + index}: ${words}`),
  );
  const heading = `These comments ${isDry ? "would go" : "went"} with the deleted files:`;
  print([
    ...changes.flatMap((change) => changeLines(change, isDry)),
    ...(loose.length > 0 ? [heading, ...loose] : []),
  ]);
}

function printRefusal({ pastes, obstacles }: Retirement): void {
  print(pastes.flatMap(({ file, text }) => [`Change this in ${visible(file)}:`, ...linesOf(text)]));
  const hint =
    obstacles.length > 0 ? undefined : "Mend what is listed, or add --force to go ahead all the same.";
  printProblems([{ message: "Nothing was changed.", hint }]);
}

/** The schemas for editors list every feature, and CI may check that they are current. */
function schemaNotes(directories: readonly string[]): Problem[] {
  const hasSchemas = directories.some((directory) =>
    existsSync(join(locate(directory).absolute, SCHEMA_FOLDER)),
  );
  return hasSchemas
    ? [{ message: "Run `optifold types --json-schema` to update the schemas for editors." }]
    : [];
}

function retire(given: GlobalOptions & Options, [name = "", ...paths]: string[], command: Command): void {
  if (!given.adopt && !given.drop)
    command.error("error: give --adopt to keep the feature's options as defaults, or --drop to discard them");
  // The files are shared by all environments, so no one of them is singled out.
  const options = { ...given, environment: undefined };
  const { adopt, force, dryRun = false, json, schema, now = Date.now() } = options;
  const action = adopt ? "adopt" : "drop";
  const directories = directoriesOf(options);
  const { snapshot } = load(options);
  const [feature] = lookUp(snapshot.catalog, [name], false) as [Feature];
  const plan = planRetirement(snapshot, feature, action, { directories, schema, paths, now });

  const refusals = [...(force ? [] : plan.objections), ...plan.obstacles];
  const warnings = [...(force ? plan.objections : []), ...plan.warnings];
  const isRefused = refusals.length > 0;
  const notes = isRefused ? [] : [...plan.notes, ...schemaNotes(directories)];
  if (isRefused) process.exitCode = 1;
  else if (!dryRun) {
    const roots = directories.map((directory) => locate(directory).absolute);
    writeAllOrNothing(plan.changes, roots, () => loadQuietly(options));
  }

  if (json) {
    const done = isRefused ? { changes: [], comments: [] } : plan;
    printJson({
      feature: feature.name,
      action,
      written: !isRefused && !dryRun,
      searched: plan.searched,
      refusals,
      paste: plan.pastes,
      changes: done.changes.map((change) => ({
        file: change.file,
        status: statusOf(change),
        diff: diffOf(change),
      })),
      comments: done.comments,
      warnings,
      notes,
    });
    return;
  }
  print([searchLine(plan)]);
  if (isRefused) {
    printProblems(refusals);
    printRefusal(plan);
  } else {
    printDone(plan, dryRun);
    printProblems(warnings, "warning");
    printProblems(notes, "note");
  }
}

export function addRetire(program: Command): void {
  program
    .command("retire")
    .description("delete a feature and its rollout, once it is proved that nobody's options change")
    .argument("<feature>", "its name or an alias")
    .argument("[paths...]", "the source code to search for its name (default: the working directory)")
    .addOption(
      new Option("--adopt", "it is on for everybody: move its options into the defaults").conflicts("drop"),
    )
    .option("--drop", "no rule turns it on: discard its options")
    .option("--force", "go ahead even if options change or the feature is persistent or still named")
    .option("--dry-run", "show the changes, and write nothing")
    .addOption(nowOption())
    .addOption(jsonOption())
    .action(acting<Options>(retire));
}
