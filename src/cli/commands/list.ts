import type { Command } from "commander";
import type { FeatureInfo } from "../../catalog/feature-info.js";
import { visible } from "../../model/display.js";
import { hasExpired } from "../../review/expiry.js";
import { load } from "../load.js";
import { acting, jsonOption } from "../options.js";
import { print, printJson } from "../output.js";
import { table } from "../text.js";

function expiryOf(feature: FeatureInfo): string {
  if (feature.isPersistent) return "persistent";
  return `${feature.bestBeforeDate ?? ""}${hasExpired(feature, Date.now()) ? " (expired)" : ""}`;
}

export function addList(program: Command): void {
  program
    .command("list")
    .description("list the features with their aliases, owners and expiry")
    .addOption(jsonOption())
    .action(
      acting<{ json?: boolean }>((options) => {
        const features = load(options).provider.features();
        if (options.json) return printJson(features);
        const rows = features.map((feature) =>
          [feature.name, feature.aliases.join(", "), feature.owners.join(", "), expiryOf(feature)].map(
            visible,
          ),
        );
        print(table([["FEATURE", "ALIASES", "OWNERS", "BEST BEFORE"], ...rows]));
      }),
    );
}
