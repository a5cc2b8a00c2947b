import type { Document } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { formatPath } from "../model/path.js";
import { hasShape, type Issue } from "../model/schema-issues.js";
import type { Validator } from "../model/validators.js";

const PERCENT = "Write a number from 0 to 100, without quotes or a % sign";

/** By place in a rollout or segment, the fixes that say more than the schema's example does. */
const FIXES: readonly (readonly [place: RegExp, hint: string])[] = [
  [/^rules\[\d+\]\.percent$/, `${PERCENT}, or a ramp such as { 2027-01-10: 5, 2027-01-17: 100 }.`],
  [/^percent$|^rules\[\d+\]\.percent\b/, `${PERCENT}.`],
  [/^members$/, "Write a condition. For a list of ids: members: { jsonPointer: /user/id, in: [a, b] }"],
  [/^rules$/, 'Start each rule with a dash, as in "- percent: 10".'],
  [/^kill$/, "Write true, false, or when it applies, as in kill: { environments: [production] }"],
  [/^(rules\[\d+\]|kill(\[\d+\])?)\.(segment|jsonPointer|and|or|not)$/, 'Put it under "conditions".'],
  [/^rules\[\d+\]\.(unit|seed|kill)$/, 'Move it to the top of the file, beside "rules".'],
  [/^kill(\[\d+\])?\.percent$/, "To kill a share of ids, name a segment with a percent in its conditions."],
];

function fixOf({ path, message }: Issue): string | undefined {
  const place = formatPath(path);
  const isStrayKey = path.length === 1 && message === "is not a known key";
  return isStrayKey ? undefined : FIXES.find(([pattern]) => pattern.test(place))?.[1];
}

/** `hasShape` for a rollout or a segment, whose keys are often put one level off. */
export function hasTargetingShape(validate: Validator, document: Document, findings: Findings): boolean {
  return hasShape(validate, document, findings, fixOf);
}
