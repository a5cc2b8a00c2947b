import type { Document, FileKind } from "../../model/content.js";
import { FEATURE_KEYS, isNoteKey, KIND_HINTS, kindByName, problemAt } from "../../model/content.js";
import type { Findings } from "../../model/error.js";
import type { FileFormat } from "../../model/file-format.js";
import { nearest, quote } from "../../model/text.js";

/** What people write in a feature file to say who gets it. */
const TARGETING_KEYS: readonly string[] = ["rollout", "enabled", "rules", "kill", "percent"];

function hintFor(key: string, { name, extension }: Document, kind: FileKind): string {
  const meant = nearest(
    key,
    kind === "rollout" ? ["rules", "kill"] : kind === "segment" ? ["members", "percent"] : [],
    2,
  );
  if (meant && meant !== key) return `Did you mean ${quote(meant)}?`;
  const folder = /(?:^|\/)_?(rollout|segment)s?(?:\/|$)/i.exec(name)?.[1]?.toLowerCase();
  if (kind === "feature" && folder && [...TARGETING_KEYS, "members", "unit"].includes(key))
    return `A ${folder} is a file in the folder _${folder}s/, at the root of the directory. Check this file's path.`;
  if (kind === "rollout" && ["unit", "percent"].includes(key))
    return 'A rollout needs "rules" or "kill". A percent goes in a rule, as in rules: [{ percent: 10 }].';
  if (kind === "feature" && TARGETING_KEYS.includes(key))
    return `Who gets a feature is said in a file of its own: put "rules" or "kill" in _rollouts/${name}${extension}.`;
  return (
    KIND_HINTS[kind] ?? 'Move it under "options", or start its name with "_" or "x-" if it is only a note.'
  );
}

/** Reports the top-level keys that a feature file may not have, and a file that was likely not meant as a feature. */
export function checkFeatureKeys(
  document: Document,
  { reservedNames }: FileFormat,
  findings: Findings,
): void {
  const { data, name } = document;
  const hasEffect = Boolean(data.options ?? data.imports);
  const kind = kindByName(name);
  for (const key of Object.keys(data)) {
    if (FEATURE_KEYS.includes(key) || isNoteKey(key)) continue;
    const meant = nearest(key, FEATURE_KEYS, 2);
    const foreign = !reservedNames && kind !== "feature" && 'Load these files with "optifold" itself.';
    const hint = meant ? `Did you mean ${quote(meant)}?` : foreign || hintFor(key, document, kind);
    const list = meant || !hasEffect ? findings.errors : findings.warnings;
    list.push(problemAt(document, [key], `The top-level key ${quote(key)} is unknown.`, hint));
  }
  if (reservedNames && !hasEffect && KIND_HINTS[kind]) {
    const message = `This file is read as a feature named ${quote(name)}, which sets nothing.`;
    findings.warnings.push(problemAt(document, [], message, KIND_HINTS[kind]));
  }
}
