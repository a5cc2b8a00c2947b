import { relative, resolve, sep } from "node:path";
import type { Command } from "commander";
import { isWithin, realPath } from "../../load/location.js";
import { count, visible } from "../../model/display.js";
import { OptifoldError, type Problem } from "../../model/error.js";
import { check, type Verdict } from "../../review/check/check.js";
import { loadQuietly } from "../load.js";
import {
  acting,
  type FormatOptions,
  formatOf,
  type GlobalOptions,
  revealOption,
  withFormats,
} from "../options.js";
import { print, printJson, printProblems } from "../output.js";
import { nowOption } from "../request.js";

interface Options extends FormatOptions<"text" | "github"> {
  readonly strict?: boolean;
  readonly now?: number;
}

function verdictOn(options: GlobalOptions & Options): Verdict {
  try {
    return check(loadQuietly(options, { impliesSchema: true }), options.now ?? Date.now());
  } catch (error) {
    if (!(error instanceof OptifoldError)) throw error;
    return { errors: error.problems, warnings: [], notes: [] };
  }
}

/** GitHub looks for a file from the top of the workspace, whatever directory the step runs in. */
function inWorkspace(file: string): string {
  const top = resolve(process.env.GITHUB_WORKSPACE || ".");
  // A pull request shows a file under its own path, and not under that of a link to it.
  const [realTop, realFile] = [realPath(top), realPath(resolve(file))];
  return isWithin(realTop, realFile) ? relative(realTop, realFile) : relative(top, file);
}

/** A workflow command of GitHub Actions, which pins the problem to its line in a pull request. */
function annotation(level: string, { file, line, column, message, hint }: Problem): string {
  const path = file && inWorkspace(file).replaceAll(sep, "/");
  const properties = Object.entries({ file: path, line, col: column })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${visible(String(value)).replace(/[%:,]/g, encodeURIComponent)}`);
  const command = properties.length > 0 ? `${level} ${properties.join(",")}` : level;
  const lines = (hint ? [message, hint] : [message]).map((text) => visible(text).replaceAll("%", "%25"));
  return `::${command}::${lines.join("%0A")}`;
}

export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("find every load and template problem, and warn of likely mistakes")
    .option("--strict", "fail on warnings too, though never on notes")
    .addOption(nowOption())
    .addOption(revealOption());
  withFormats(command, "text", "json", "github").action(
    acting<Options>((options) => {
      const { errors, warnings, notes } = verdictOn(options);
      if (errors.length > 0 || (options.strict && warnings.length > 0)) process.exitCode = 1;
      const format = formatOf(options);
      if (format === "json") return printJson({ errors, warnings, notes });
      if (format === "github") {
        print([
          ...errors.map((each) => annotation("error", each)),
          ...warnings.map((each) => annotation("warning", each)),
          ...notes.map((each) => annotation("notice", each)),
        ]);
      } else {
        printProblems(errors);
        printProblems(warnings, "warning");
        printProblems(notes, "note");
      }
      const ofNotes = notes.length > 0 ? `, ${count(notes.length, "note")}` : "";
      print([`${count(errors.length, "error")}, ${count(warnings.length, "warning")}${ofNotes}`]);
    }),
  );
}
