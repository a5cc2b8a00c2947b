import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import type { Rollout } from "../../catalog/rollout.js";
import { environmentOf, problemAt } from "../../model/content.js";
import type { Findings } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { includesEnvironment } from "../../targeting/criteria.js";

/** The defaults are under every request, so a kill couldn't take away what they import. */
export function checkKilledDefaults(
  rollouts: readonly Rollout[],
  defaultsFiles: readonly Feature[],
  findings: Findings,
): void {
  for (const file of defaultsFiles) {
    const imported = new Set(expand(file.imports));
    const environment = environmentOf(file);
    for (const { feature, document, kills } of rollouts.filter((each) => imported.has(each.feature))) {
      const kill = kills.find(
        ({ environments }) => environment === undefined || includesEnvironment(environments, environment),
      );
      if (!kill) continue;
      const message = `${quote(feature.name)} can't be killed, because ${file.document.file} imports it.`;
      const hint = "Take it out of the defaults' imports, and give it a rule that turns it on for everybody.";
      findings.errors.push(problemAt(document, kill.path, message, hint));
    }
  }
}
