import { type Command, Option } from "commander";
import { count } from "../../model/display.js";
import type { Json } from "../../model/json.js";
import { compareRevisions } from "../../review/diff/compare.js";
import { Revision } from "../../review/diff/revision.js";
import { differences } from "../../review/differences.js";
import { Comparison } from "../../review/moves/comparison.js";
import { Headcount } from "../../review/moves/population.js";
import { PopulationFile } from "../../review/moves/population-file.js";
import { withMoves } from "../../review/moves/who-moves.js";
import type { RequestOptions } from "../../select/request-options.js";
import { changeLines, diffStyle, selectionLines } from "../diff-view.js";
import { load, loadAtRef, loadForRequest } from "../load.js";
import {
  acting,
  directoriesOf,
  type FormatOptions,
  formatOf,
  type GlobalOptions,
  withFormats,
} from "../options.js";
import { print, printJson, printProblems } from "../output.js";
import { type Counted, populationSection } from "../population-view.js";
import { Progress } from "../progress.js";
import { requestOf, withRequestOptions } from "../request.js";

interface Options extends GlobalOptions, RequestOptions, FormatOptions<"text" | "markdown"> {
  readonly from?: string[];
  readonly to?: string[];
  readonly ref?: string;
  readonly population?: string;
  readonly now?: number;
}

/** A repeated option adds to its list, as a name that was silently dropped would mislead. */
function commaSeparated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())].filter(Boolean);
}

function diffSelections(options: Options): void {
  const { from = [], to = [] } = options;
  const { provider } = loadForRequest(options);
  const request = requestOf(options);
  const read = (names: string[]): Json => provider.getAllOptions(names, request) as Json;
  const found = differences(read(from), read(to));
  const format = formatOf(options);
  if (format === "json") printJson(found);
  else print(selectionLines({ from, to }, found, diffStyle(format)));
}

async function countPopulation(path: string, comparison: Comparison, options: Options): Promise<Counted> {
  const file = new PopulationFile(path);
  const headcount = new Headcount(comparison);
  const progress = new Progress();
  const words = (): string => {
    const { line, fractionRead } = file;
    const share = fractionRead === undefined ? "" : ` (${Math.floor(fractionRead * 100)}%)`;
    return `Counting who moves: ${count(line, "line")}${share}`;
  };
  try {
    await file.read(
      (constraints) => headcount.count(constraints),
      () => progress.show(words),
    );
  } finally {
    progress.clear();
  }
  const { environment, now } = options;
  return {
    population: headcount.population,
    warnings: headcount.warningsAbout(file.shown),
    environment,
    now,
  };
}

async function diffRevisions(options: Options, ref: string): Promise<void> {
  const directories = directoriesOf(options);
  const after = (options.population === undefined ? load(options) : loadForRequest(options)).snapshot;
  const before = loadAtRef(options, ref);
  const comparison = new Comparison([before.catalog, after.catalog], options.now ?? Date.now());
  const edits = compareRevisions(new Revision(before, directories), new Revision(after, directories));
  const changes = withMoves(edits, comparison);
  const counted =
    options.population === undefined
      ? undefined
      : await countPopulation(options.population, comparison, options);
  const format = formatOf(options);
  if (format === "json") {
    printProblems(counted?.warnings ?? [], "warning");
    // Programs read the list of changes as the whole output, so only --population may wrap it.
    printJson(counted ? { changes, population: counted.population } : changes);
  } else {
    const style = diffStyle(format);
    const environments = comparison.environments.length;
    print(
      changeLines(changes, environments, style, counted && populationSection(counted, environments, style)),
    );
  }
}

export function addDiff(program: Command): void {
  const ofSelections = ["from", "to", "constraints", "overrides", "experiments", "rollouts"];
  const command = program
    .command("diff")
    .description(
      "show how the options differ between two selections, or what changed and who moves since a git ref",
    )
    .option("--from <features>", "comma-separated; by default none", commaSeparated)
    .option("--to <features>", "comma-separated; by default none", commaSeparated)
    .addOption(new Option("--ref <ref>", "compare every feature with this git ref").conflicts(ofSelections))
    .option(
      "--population <file>",
      "with --ref, count who moves among these constraints: JSON Lines, or - for stdin",
    );
  withFormats(command, "text", "json", "markdown");
  withRequestOptions(command).action(
    acting<Options>(async (options) => {
      if (options.ref !== undefined) await diffRevisions(options, options.ref);
      else if (options.population !== undefined) command.error("error: --population needs --ref");
      else if (options.from || options.to) diffSelections(options);
      else command.error("error: give --from and --to, or --ref");
    }),
  );
}
