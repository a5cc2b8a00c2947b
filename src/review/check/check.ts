import type { Catalog } from "../../catalog/catalog.js";
import { problemAt } from "../../model/content.js";
import { ordered, type Problem } from "../../model/error.js";
import { SLOT_STRING } from "../../model/layer.js";
import { quote } from "../../model/text.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { hasExpired } from "../expiry.js";
import { strayOptions } from "./against-defaults.js";
import { conditionProblems } from "./conditions.js";
import { notesOn } from "./notes.js";
import { readErrors } from "./reads.js";
import { ruleWarnings } from "./rules.js";
import { slotWarnings } from "./slots.js";
import { templatesOf } from "./templates.js";
import { unmarkedTemplates } from "./unmarked-templates.js";

export interface Verdict {
  readonly errors: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** What may be meant, and so never fails a check. */
  readonly notes: readonly Problem[];
}

function expired({ features }: Catalog, now: number): Problem[] {
  return features.flatMap(({ name, document, parts: { metadata } }) => {
    if (!hasExpired(metadata, now)) return [];
    const message = `The feature ${quote(name)} expired on ${metadata.bestBeforeDate}.`;
    const hint = "Remove it, move its options to the defaults, or set isPersistent: true.";
    return [problemAt(document, ["metadata", "bestBeforeDate"], message, hint)];
  });
}

/** Finds the errors and likely mistakes in a directory that has loaded. */
export function check(snapshot: Snapshot, now: number): Verdict {
  const { catalog } = snapshot;
  const templates = templatesOf(catalog);
  const slotStrings = templates.filter(({ type }) => type === SLOT_STRING);
  const { ofDefaults, ofFeatures } = readErrors(snapshot, now);
  const ofConditions = conditionProblems(catalog);
  const warnings = [
    ...snapshot.warnings,
    ...expired(catalog, now),
    ...ruleWarnings(catalog, now),
    ...ofConditions.warnings,
    ...strayOptions(catalog, templates),
    ...slotStrings.flatMap((template) => slotWarnings(template, catalog)),
  ];
  return {
    errors: ordered([...ofDefaults, ...ofFeatures]),
    warnings: ordered(warnings),
    notes: ordered([...notesOn(catalog), ...ofConditions.notes, ...unmarkedTemplates(catalog, templates)]),
  };
}
