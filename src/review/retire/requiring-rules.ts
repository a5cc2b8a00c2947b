import type { Rollout } from "../../catalog/rollout.js";
import { problemAt } from "../../model/content.js";
import { clip } from "../../model/display.js";
import type { Problem } from "../../model/error.js";
import { valueAt } from "../../model/json.js";
import { quote } from "../../model/text.js";
import type { Task } from "./new-data.js";

// Other features' rules that require the retired feature: --drop deletes them, and --adopt takes the name out.

function requiringRules({ catalog, feature }: Task): { rollout: Rollout; index: number }[] {
  return catalog.rollouts.flatMap((rollout) =>
    rollout.rules.flatMap(({ requires }, index) => (requires.includes(feature) ? { rollout, index } : [])),
  );
}

/** Names each rule that is edited or deleted. A deleted rule is quoted, since its number passes to the next rule. */
export function ruleNotes(task: Task): Problem[] {
  const name = quote(task.feature.name);
  const notes = requiringRules(task).map(({ rollout: { document }, index }) => {
    const written = clip(JSON.stringify(valueAt(document.data, ["rules", index])));
    const message =
      task.action === "drop"
        ? `Rule ${index + 1} is deleted, because it requires ${name}: ${written}`
        : `Rule ${index + 1} no longer requires ${name}.`;
    return { file: document.file, message };
  });
  const check = {
    message: "Run `optifold check` after these edits to rules. Another rule may now be out of reach.",
  };
  return notes.length > 0 ? [...notes, check] : [];
}

/** For a feature that isn't known to be always on (--adopt) or always off (--drop), which the edits take it to be. */
export function changedAudiences(task: Task, verb: "changes" | "may change"): Problem[] {
  const name = quote(task.feature.name);
  return requiringRules(task).map(({ rollout: { document, feature }, index }) => {
    const [edit, hint] =
      task.action === "drop"
        ? [
            `Deleting rule ${index + 1}, which requires ${name},`,
            "Requests that it matched go on to the later rules, if there are any.",
          ]
        : [
            `Taking ${name} out of rule ${index + 1}`,
            `The rule will also match requests that don't have ${name} today.`,
          ];
    return problemAt(document, ["rules", index], `${edit} ${verb} who gets ${quote(feature.name)}.`, hint);
  });
}
