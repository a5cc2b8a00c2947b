import type { Command } from "commander";
import type { FeatureInfo } from "../../catalog/feature-info.js";
import { visible } from "../../model/display.js";
import { hasExpired } from "../../review/expiry.js";
import { statesAt } from "../../review/life/state.js";
import { load } from "../load.js";
import { acting, jsonOption } from "../options.js";
import { print, printJson } from "../output.js";
import { nowOption } from "../request.js";
import { table } from "../text.js";

function expiryOf(feature: FeatureInfo, now: number): string {
  if (feature.isPersistent) return "persistent";
  return `${feature.bestBeforeDate ?? ""}${hasExpired(feature, now) ? " (expired)" : ""}`;
}

export function addList(program: Command): void {
  program
    .command("list")
    .description("list the features with their aliases, owners, expiry and rollout")
    .addOption(jsonOption())
    .addOption(nowOption())
    .action(
      acting<{ json?: boolean; now?: number }>((options) => {
        const { json, now = Date.now() } = options;
        const { snapshot } = load(options);
        const { catalog } = snapshot;
        const stateOf = statesAt(catalog, now);
        const features = catalog.features.map((feature) => ({
          ...snapshot.info(feature),
          rollout: stateOf(feature).words,
        }));
        if (json) return printJson(features);
        const rows = [
          ["FEATURE", "ALIASES", "OWNERS", "BEST BEFORE", "ROLLOUT"],
          ...features.map((feature) => [
            feature.name,
            feature.aliases.join(", "),
            feature.owners.join(", "),
            expiryOf(feature, now),
            feature.rollout,
          ]),
        ];
        // Where code names every feature, a column of "off" would only mislead.
        const end = catalog.rollouts.length > 0 ? undefined : -1;
        print(table(rows.map((row) => row.slice(0, end).map(visible))));
      }),
    );
}
