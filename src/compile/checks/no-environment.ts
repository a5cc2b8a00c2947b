import type { Experiment } from "../../catalog/experiment.js";
import type { Rollout } from "../../catalog/rollout.js";
import type { Document } from "../../model/content.js";
import { problemAt } from "../../model/content.js";
import type { Findings } from "../../model/error.js";
import type { Path } from "../../model/path.js";
import type { Criteria } from "../../targeting/criteria.js";

/** For a provider without an environment, in which a rule or an experiment that names some matches nobody. */
export function warnOfNoEnvironment(
  rollouts: readonly Rollout[],
  experiments: readonly Experiment[],
  findings: Findings,
): void {
  const warn = ({ environments }: Criteria, subject: string, document: Document, path: Path): void => {
    if (!environments) return;
    const message = `This ${subject} is only for ${environments.join(", ")}, and no environment is set, so it matches nobody.`;
    const hint = "Give the provider its environment setting, or the command --environment.";
    findings.warnings.push(problemAt(document, [...path, "environments"], message, hint));
  };
  for (const { rules, document } of rollouts)
    for (const [index, rule] of rules.entries()) warn(rule, "rule", document, ["rules", index]);
  for (const experiment of experiments) warn(experiment, "experiment", experiment.document, []);
}
