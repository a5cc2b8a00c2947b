import type { Assignment, Experiment, Variant } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import type { NameIndex } from "../catalog/names.js";
import { type Document, problemAt } from "../model/content.js";
import type { Findings } from "../model/error.js";
import type { JsonObject } from "../model/json.js";
import { type Path, parsePointer, pathId } from "../model/path.js";
import { shapeProblems } from "../model/shape.js";
import { compareText, foldName, quote } from "../model/text.js";
import { experiment as validateExperiment } from "../model/validators.js";
import { type Range, rangesOf } from "../targeting/bucketing.js";
import { type Condition, compileConditions, notAPointer, POINTER_HINT } from "../targeting/conditions.js";

/** An experiment file that has passed its schema. */
interface ExperimentFile {
  readonly unit: string;
  readonly seed?: string;
  readonly coverage?: number;
  readonly conditions?: JsonObject | null;
  readonly group?: { readonly name: string; readonly range: Range };
  readonly variants: readonly { name: string; weight?: number; features?: readonly string[] | null }[];
}

type Reject = (path: Path, message: string, hint?: string) => void;

/** Checks and compiles the files under `_experiments/`, sorted by name. */
export function compileExperiments(
  documents: readonly Document[],
  names: NameIndex,
  findings: Findings,
): Experiment[] {
  const experiments = documents
    .flatMap((document) => compile(document, names, findings) ?? [])
    .sort((a, b) => compareText(a.name, b.name));
  const byName = new Map<string, Experiment>();
  for (const experiment of experiments) {
    const earlier = byName.get(foldName(experiment.name));
    byName.set(foldName(experiment.name), experiment);
    if (!earlier) continue;
    const message = `The name ${quote(experiment.name)} is already taken by ${earlier.document.file}.`;
    findings.errors.push(problemAt(experiment.document, [], message, "Rename one of them."));
  }
  checkGroups(experiments, findings);
  return experiments;
}

function compile(document: Document, names: NameIndex, findings: Findings): Experiment | undefined {
  const problems = shapeProblems(validateExperiment, document.data, document);
  // A file that couldn't be parsed stands as an empty one, and has been reported.
  if (!findings.errors.some(({ file }) => file === document.file)) findings.errors.push(...problems);
  if (problems.length > 0) return undefined;

  const reject: Reject = (path, message, hint) =>
    findings.errors.push(problemAt(document, path, message, hint));
  const file = document.data as unknown as ExperimentFile;
  const name = document.name.slice(document.name.indexOf("/") + 1);
  const unit = parsePointer(file.unit);
  if (!unit?.length) reject(["unit"], notAPointer(file.unit), POINTER_HINT);
  if (file.group && file.group.range[0] >= file.group.range[1]) {
    reject(["group", "range"], "The range must end after it starts.", "For example: [0, 0.5]");
  }
  const condition: Condition | undefined = file.conditions
    ? compileConditions(file.conditions, document, findings)
    : undefined;
  const variants = compileVariants(file, name, names, reject);
  return {
    name,
    document,
    unit: unit ?? [],
    seed: file.seed ?? name,
    condition,
    group: file.group,
    variants,
  };
}

function compileVariants(
  file: ExperimentFile,
  experiment: string,
  names: NameIndex,
  reject: Reject,
): Variant[] {
  const weights = file.variants.map(({ weight }) => weight ?? 1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (total === 0 || total === Infinity) {
    const hint = "Give a variant a weight such as 1. To pause the experiment, set coverage: 0.";
    reject(["variants"], `The weights add up to ${total}.`, hint);
  }
  const ranges = rangesOf(weights, file.coverage ?? 1);
  const isWeighted = file.variants.some(({ weight }) => weight !== undefined);
  const seen = new Set<string>();
  return file.variants.map(({ name, weight, features }, index) => {
    const at = ["variants", index];
    if (seen.has(name))
      reject([...at, "name"], `There are two variants named ${quote(name)}.`, "Rename one of them.");
    seen.add(name);
    if (isWeighted && weight === undefined) {
      reject(at, `The variant ${quote(name)} has no weight, but others do.`, "Give it one.");
    }
    const find = (wanted: string, place: number): Feature[] => {
      const feature = names.find(wanted);
      if (feature) return [feature];
      const hint = names.hintFor(wanted);
      reject([...at, "features", place], `There is no feature named ${quote(wanted)}.`, hint);
      return [];
    };
    const assignment: Assignment = Object.freeze({ experiment, variant: name });
    return { assignment, range: ranges[index] as Range, features: (features ?? []).flatMap(find) };
  });
}

function checkGroups(experiments: readonly Experiment[], findings: Findings): void {
  const members = experiments.flatMap(({ group, unit, document }) =>
    group ? [{ ...group, unit, document }] : [],
  );
  // Of each group's members so far, the one whose range ends last.
  const furthest = new Map<string, (typeof members)[number]>();
  for (const member of members.sort((a, b) => a.range[0] - b.range[0])) {
    const { name, range, unit, document } = member;
    const other = furthest.get(name);
    if (!other || range[1] > other.range[1]) furthest.set(name, member);
    if (other && range[0] < other.range[1]) {
      const message = `The range overlaps [${other.range.join(", ")}] of ${other.document.file} in the group ${quote(name)}.`;
      findings.errors.push(
        problemAt(document, ["group", "range"], message, "Give each experiment its own part of 0 to 1."),
      );
    }
    if (other && pathId(unit) !== pathId(other.unit)) {
      const message = `The unit differs from that of ${other.document.file}, so the group ${quote(name)} can't keep them apart.`;
      findings.errors.push(problemAt(document, ["unit"], message, "Use one unit throughout a group."));
    }
  }
}
