import { type DirectorySettings, problemAt } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { shapeProblems } from "../model/schema-issues.js";
import { nearest, quote } from "../model/text.js";
import { config as validateConfig } from "../model/validators.js";
import type { Disk } from "./disk.js";
import { inside, type Location } from "./location.js";

interface Config extends Pick<DirectorySettings, "inferSlotStrings" | "placeholders"> {
  readonly areConfigurableValuesEnabled?: boolean | null;
  readonly areConfigurableStringsEnabled?: boolean | null;
  readonly schemaPath?: string | null;
}

const KEYS: readonly string[] = [
  "$schema",
  "root",
  "areConfigurableValuesEnabled",
  "areConfigurableStringsEnabled",
  "schemaPath",
  "inferSlotStrings",
  "placeholders",
];

/** Reads `.optify/config.json`, if there is one. */
export function readDirectorySettings(
  root: Location,
  disk: Disk,
  findings: Findings,
): { settings: DirectorySettings; schema?: Location } {
  const location = inside(root, ".optify/config.json");
  if (!disk.anchor(location)) return { settings: {} };
  const document = disk.document(location, "config", findings);
  for (const key of Object.keys(document.data).filter((each) => !KEYS.includes(each))) {
    // Optify may add settings of its own, so only what looks like a slip is an error.
    const meant = key === "configurableValues" ? "areConfigurableValuesEnabled" : nearest(key, KEYS, 2);
    const hint = meant ? `Did you mean ${quote(meant)}?` : "It is ignored.";
    (meant ? findings.errors : findings.warnings).push(
      problemAt(document, [key], `The setting ${quote(key)} is unknown.`, hint),
    );
  }
  const problems = shapeProblems(validateConfig, document.data, document);
  for (const problem of problems) findings.errors.push(problem);
  const config: Config = problems.length === 0 ? document.data : {};
  const configurableValues =
    config.areConfigurableValuesEnabled ?? config.areConfigurableStringsEnabled ?? undefined;
  return {
    settings: {
      configurableValues,
      inferSlotStrings: config.inferSlotStrings,
      placeholders: config.placeholders,
    },
    schema: config.schemaPath ? inside(root, config.schemaPath) : undefined,
  };
}
