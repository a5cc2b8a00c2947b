import type { Command } from "commander";
import { visible } from "../../model/display.js";
import { findReferences } from "../../review/usage/references.js";
import { featureUsage } from "../../review/usage/usage.js";
import { load } from "../load.js";
import { acting, directoriesOf, jsonOption } from "../options.js";
import { print, printJson } from "../output.js";
import { nowOption } from "../request.js";
import { table } from "../text.js";

export function addUsage(program: Command): void {
  program
    .command("usage")
    .description("search source code for the features, and say which can be removed")
    .argument("[paths...]", "files and directories to search (default: the working directory)")
    .addOption(nowOption())
    .addOption(jsonOption())
    .action(
      acting<{ json?: boolean; now?: number }>((options, paths) => {
        const { catalog } = load(options).snapshot;
        const references = findReferences(catalog, paths, directoriesOf(options));
        const features = featureUsage(catalog, references.features, [], options.now ?? Date.now());
        if (options.json) return printJson({ features });
        print(table(features.map(({ name, status }) => [visible(name), status])));
      }),
    );
}
