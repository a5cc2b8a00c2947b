import type { Assignment, Experiment, GroupPart, Variant } from "../catalog/experiment.js";
import type { NameIndex } from "../catalog/names.js";
import type { Reject } from "../model/content.js";
import { type Document, nameInFolder, problemAt, rejectIn } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { hasShape } from "../model/schema-issues.js";
import { quote } from "../model/text.js";
import { experiment as validateExperiment } from "../model/validators.js";
import { groupPlacer, type Range, rangesOf, Seed } from "../targeting/bucketing.js";
import type { CriteriaScope, WrittenCriteria } from "../targeting/criteria.js";
import { compileCriteria } from "../targeting/criteria.js";

/** An experiment file that has passed its schema. */
interface ExperimentFile extends WrittenCriteria {
  readonly unit: string;
  readonly seed?: string;
  readonly coverage?: number;
  readonly group?: { readonly name: string; readonly range: Range; readonly hashVersion?: 1 | 2 };
  readonly variants: readonly { name: string; weight?: number; features?: readonly string[] | null }[];
}

/** Checks and compiles the files under `_experiments/`. */
export function compileExperiments(
  documents: readonly Document[],
  names: NameIndex,
  scope: CriteriaScope,
  findings: Findings,
): Experiment[] {
  const experiments = documents
    .filter((document) => hasShape(validateExperiment, document, findings))
    .map((document, id) => compile(document, id, names, scope, rejectIn(document, findings)));
  checkGroups(experiments, findings);
  return experiments;
}

function compileGroup(
  { name, range, hashVersion = 1 }: NonNullable<ExperimentFile["group"]>,
  reject: Reject,
): GroupPart {
  if (range[0] >= range[1])
    reject(["group", "range"], "The range must end after it starts.", "For example: [0, 0.5]");
  return { name, range, hashVersion, placeOf: groupPlacer(name, hashVersion) };
}

function compile(
  document: Document,
  id: number,
  names: NameIndex,
  scope: CriteriaScope,
  reject: Reject,
): Experiment {
  const file = document.data as unknown as ExperimentFile;
  const name = nameInFolder(document);
  const variants = compileVariants(file, name, names, reject);
  return Object.assign(compileCriteria(file, [], scope, reject), {
    id,
    name,
    document,
    unit: scope.conditions.pointers.unit(file.unit, reject),
    seed: new Seed(file.seed ?? name),
    group: file.group && compileGroup(file.group, reject),
    variants,
    features: [...new Set(variants.flatMap(({ features }) => features))],
  });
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
    const assignment: Assignment = Object.freeze({ experiment, variant: name });
    return {
      assignment,
      range: ranges[index] as Range,
      features: names.findAll(features ?? [], [...at, "features"], reject),
    };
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
    if (other && unit.pointer !== other.unit.pointer) {
      const message = `The unit differs from that of ${other.document.file}, so the group ${quote(name)} can't keep them apart.`;
      findings.errors.push(problemAt(document, ["unit"], message, "Use one unit throughout a group."));
    }
    if (other && member.hashVersion !== other.hashVersion) {
      const message = `The hashVersion differs from that of ${other.document.file}, so the group ${quote(name)} can't keep them apart.`;
      findings.errors.push(
        problemAt(document, ["group", "hashVersion"], message, "Use one hashVersion throughout a group."),
      );
    }
  }
}
