import { type Command, Option } from "commander";
import type { Json } from "../../model/json.js";
import { compareRevisions } from "../../review/diff/compare.js";
import { Revision } from "../../review/diff/revision.js";
import { differences } from "../../review/differences.js";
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
import { print, printJson } from "../output.js";
import { requestOf, withRequestOptions } from "../request.js";

interface Options extends GlobalOptions, RequestOptions, FormatOptions<"text" | "markdown"> {
  readonly from?: string[];
  readonly to?: string[];
  readonly ref?: string;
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

function diffRevisions(options: Options, ref: string): void {
  const directories = directoriesOf(options);
  const after = new Revision(load(options).snapshot, directories);
  const before = new Revision(loadAtRef(options, ref), directories);
  const changes = compareRevisions(before, after);
  const format = formatOf(options);
  if (format === "json") printJson(changes);
  else print(changeLines(changes, diffStyle(format)));
}

export function addDiff(program: Command): void {
  const ofSelections = ["from", "to", "constraints", "overrides", "experiments", "rollouts", "now"];
  const command = program
    .command("diff")
    .description("show how the resolved options differ between two selections, or since a git ref")
    .option("--from <features>", "comma-separated; by default none", commaSeparated)
    .option("--to <features>", "comma-separated; by default none", commaSeparated)
    .addOption(new Option("--ref <ref>", "compare every feature with this git ref").conflicts(ofSelections));
  withFormats(command, "text", "json", "markdown");
  withRequestOptions(command).action(
    acting<Options>((options) => {
      if (options.ref !== undefined) diffRevisions(options, options.ref);
      else if (options.from || options.to) diffSelections(options);
      else command.error("error: give --from and --to, or --ref");
    }),
  );
}
