import type { Feature } from "../catalog/feature.js";
import type { NameIndex } from "../catalog/names.js";
import { DATA_EXTENSION, problemAt } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import { foldName, quote } from "../model/text.js";

/** A suggestion reads every name, so a load with thousands of bad imports makes only the first few. */
const MOST_SUGGESTIONS = 50;

/** A tangle of features holds a long cycle for nearly every import, and the first few say enough. */
const MOST_NAMES_IN_CYCLES = 1000;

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
  checkGraph(all, findings);
}

/** Finds cycles and ladders. It keeps its own stack, since a ladder may be as long as there are files. */
function checkGraph(features: readonly Feature[], findings: Findings): void {
  const depths = new Map<Feature, number>();
  const open = new Map<Feature, number>();
  let spelt = 0;
  for (const start of features) {
    if (start.imports.length === 0 || depths.has(start)) continue;
    const stack = [{ feature: start, next: 0 }];
    open.set(start, 0);
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      const { feature } = frame;
      const target = feature.imports[frame.next++];
      if (!target) {
        const depth = feature.imports.reduce((most, each) => Math.max(most, (depths.get(each) ?? 0) + 1), 0);
        if (depth === LIMITS.importDepth + 1) {
          const message = pastLimit(`The feature ${quote(feature.name)}`, "importDepth");
          findings.errors.push(
            problemAt(feature.document, ["imports"], message, "Import the features directly."),
          );
        }
        depths.set(feature, depth);
        open.delete(feature);
        stack.pop();
      } else if (open.has(target)) {
        if (spelt > MOST_NAMES_IN_CYCLES) continue;
        const cycle = [...stack.slice(open.get(target)).map((each) => each.feature.name), target.name];
        spelt += cycle.length;
        const message = `The imports form a cycle: ${cycle.join(" -> ")}.`;
        const index = feature.parts.imports.findIndex((name) => foldName(name) === foldName(target.name));
        const path = ["imports", index];
        findings.errors.push(problemAt(feature.document, path, message, "Remove one of these imports."));
      } else if (!depths.has(target)) {
        open.set(target, stack.length);
        stack.push({ feature: target, next: 0 });
      }
    }
  }
}
