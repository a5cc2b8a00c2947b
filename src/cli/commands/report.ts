import { dirname, relative, sep } from "node:path";
import type { Command } from "commander";
import { isWithin, locate } from "../../load/location.js";
import { reportHtml } from "../../review/report/html.js";
import { bundleOf } from "../../sources/bundle.js";
import { load } from "../load.js";
import { acting, directoriesOf } from "../options.js";
import { deliver } from "../output.js";

/** Enough of each path to tell the directories apart. The rest would differ from one checkout to the next. */
function shortNames(directories: readonly string[]): string[] {
  const paths = directories.map((directory) => locate(directory).absolute);
  let parent = dirname(paths[0] as string);
  const holds = (path: string): boolean => isWithin(parent, dirname(path));
  while (!paths.every(holds) && parent !== dirname(parent)) parent = dirname(parent);
  return paths.map((path) => relative(parent, path).replaceAll(sep, "/"));
}

export function addReport(program: Command): void {
  program
    .command("report")
    .description("write one offline HTML page for exploring the features")
    .requiredOption("-o, --output <file>", "the file to write, such as report.html")
    .action(
      acting<{ output: string }>((options) => {
        const bundle = bundleOf(load(options).snapshot.catalog);
        const directories = shortNames(directoriesOf(options));
        deliver(reportHtml({ bundle, directories, environment: options.environment }), options);
      }),
    );
}
