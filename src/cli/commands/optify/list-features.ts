import { resolve } from "node:path";
import type { Command } from "commander";
import { load } from "../../load.js";
import { acting, jsonOption } from "../../options.js";
import { print } from "../../output.js";
import { json } from "../../text.js";

export function addListFeatures(program: Command): void {
  program
    .command("list-features")
    .description("as in Optify: print the features' metadata as a line of JSON")
    .addOption(jsonOption().hideHelp())
    .action(
      acting((options) => {
        const features = load(options).snapshot.catalog.features.map(
          ({ name, parts: { metadata }, dependents, document }) => ({
            name,
            aliases: metadata.aliases ?? null,
            dependents: dependents.length > 0 ? dependents.map((dependent) => dependent.name) : null,
            details: metadata.details ?? null,
            owners: metadata.owners ?? null,
            path: resolve(document.file),
          }),
        );
        print([json(features)]);
      }),
    );
}
