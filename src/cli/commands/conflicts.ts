import type { Command } from "commander";
import { count, visible } from "../../model/display.js";
import { formatPath } from "../../model/path.js";
import { type Conflict, findConflicts } from "../../review/conflicts/conflicts.js";
import { lookUp } from "../../select/names.js";
import { load } from "../load.js";
import { acting, jsonOption } from "../options.js";
import { print, printJson } from "../output.js";
import { brief, painterFor, some, table } from "../text.js";

/** `--json` has them all. */
const MOST_SHOWN = 10;

function linesOf({ path, sides, except }: Conflict): string[] {
  const rows = sides.slice(0, MOST_SHOWN).map(({ value, features }) => {
    const effect = value === undefined ? "merges into it" : brief(value, 60);
    return [effect, some(features, MOST_SHOWN)];
  });
  const details = table(rows);
  if (sides.length > MOST_SHOWN) details.push(`and ${count(sides.length - MOST_SHOWN, "more value")}`);
  const pairs = except.map((pair) => pair.join(" and "));
  if (pairs.length > 0) details.push(`but not between ${some(pairs, MOST_SHOWN)}`);
  const title = painterFor(process.stdout)("bold", visible(formatPath(path)));
  return [title, ...details.map((line) => `  ${line}`), ""];
}

export function addConflicts(program: Command): void {
  program
    .command("conflicts")
    .description("find the paths at which the order of two features changes the result")
    .argument("[features...]", "several: only among these; one: between it and any other")
    .addOption(jsonOption())
    .action(
      acting<{ json?: boolean }>((options, names) => {
        const { catalog } = load(options).snapshot;
        const conflicts = findConflicts(catalog, lookUp(catalog, names, false));
        if (conflicts.length > 0) process.exitCode = 1;
        if (options.json) return printJson(conflicts);
        const summary =
          conflicts.length > 0 ? `Order matters at ${count(conflicts.length, "path")}.` : "No conflicts.";
        print([...conflicts.flatMap(linesOf), summary]);
      }),
    );
}
