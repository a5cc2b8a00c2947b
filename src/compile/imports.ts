import type { Feature } from "../catalog/feature.js";
import { namesOf } from "../catalog/feature.js";
import type { NameIndex } from "../catalog/names.js";
import { DATA_EXTENSION, problemAt } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { checkGraph } from "../model/graph.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import { foldName, quote } from "../model/text.js";

/** A suggestion reads every name, so a load with thousands of bad imports makes only the first few. */
const MOST_SUGGESTIONS = 50;

/** Fills in `imports` and `dependents`, and reports what is wrong with them. */
export function linkImports(
  features: readonly Feature[],
  defaults: readonly Feature[],
  names: NameIndex,
  findings: Findings,
): void {
  const all = [...features, ...defaults];
  for (const importer of all) {
    for (const [index, name] of importer.parts.imports.entries()) {
      const reject = (message: string, hint: string): void => {
        findings.errors.push(problemAt(importer.document, ["imports", index], message, hint));
      };
      const target = names.find(name);
      if (!target) {
        const meant = names.find(name.replace(/^\.?\//, "").replace(DATA_EXTENSION, ""));
        const suggestion = findings.errors.length < MOST_SUGGESTIONS ? names.suggest(name) : undefined;
        const hint = meant ? `Use its canonical name, ${quote(meant.name)}.` : suggestion;
        const usual = "An import is a feature's path from the root of its directory, less the extension.";
        reject(`The import ${quote(name)} is not the name of a feature.`, hint ?? usual);
      } else if (name !== target.name && foldName(name) !== foldName(target.name)) {
        reject(`The import ${quote(name)} is an alias.`, `Use its canonical name, ${quote(target.name)}.`);
      } else if (target.parts.conditions) {
        const hint = `Move the conditions from ${target.document.file} to the features that import it.`;
        reject(`The import ${quote(name)} has conditions, which an imported feature may not.`, hint);
      } else {
        importer.imports.push(target);
        const isNew = target.dependents.at(-1) !== importer;
        if (isNew && importer.layer.feature !== undefined) target.dependents.push(importer);
      }
    }
  }
  checkGraph(all, {
    edgesOf: ({ imports }) => imports,
    mostDepth: LIMITS.importDepth,
    onCycle(cycle, { document, parts }) {
      const message = `The imports form a cycle: ${namesOf(cycle).join(" -> ")}.`;
      const index = parts.imports.findIndex((name) => names.find(name) === cycle[0]);
      findings.errors.push(problemAt(document, ["imports", index], message, "Remove one of these imports."));
    },
    onTooDeep({ document, name }) {
      const message = pastLimit(`The feature ${quote(name)}`, "importDepth");
      findings.errors.push(problemAt(document, ["imports"], message, "Import the features directly."));
    },
  });
}
