import type { FeatureFile, Metadata } from "../catalog/feature.js";
import { type Document, problemAt } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { shapeProblems } from "../model/schema-issues.js";
import { parseIsoDate, quote } from "../model/text.js";
import { feature as validateFeature } from "../model/validators.js";

/** The parts of a feature file. A faulty part is reported and left out, so that the rest is still checked. */
export function readFeatureFile(document: Document, findings: Findings): FeatureFile {
  const { data } = document;
  const problems = shapeProblems(validateFeature, data, document);
  for (const problem of problems) findings.errors.push(problem);
  const part = <T>(name: string): T | undefined =>
    problems.some(({ path }) => path?.[0] === name)
      ? undefined
      : ((data[name] ?? undefined) as T | undefined);

  const metadata = part<Metadata>("metadata") ?? {};
  if (metadata.bestBeforeDate && parseIsoDate(metadata.bestBeforeDate) === undefined) {
    const message = `The bestBeforeDate ${quote(metadata.bestBeforeDate)} isn't a date, so it never expires.`;
    findings.warnings.push(
      problemAt(document, ["metadata", "bestBeforeDate"], message, "Write it as YYYY-MM-DD."),
    );
  }
  return {
    metadata,
    imports: part("imports") ?? [],
    conditions: part("conditions"),
    options: part("options") ?? {},
  };
}
