import type { Feature } from "../catalog/feature.js";
import { namesOf } from "../catalog/feature.js";
import type { NameIndex } from "../catalog/names.js";
import type { Kill, RampStep, Rollout, RolloutRule } from "../catalog/rollout.js";
import type { Document, Reject } from "../model/content.js";
import { nameInFolder, problemAt, rejectIn } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { checkGraph } from "../model/graph.js";
import { isList } from "../model/json.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import type { Path } from "../model/path.js";
import { foldName, quote } from "../model/text.js";
import { rollout as validateRollout } from "../model/validators.js";
import { Seed } from "../targeting/bucketing.js";
import type { CriteriaScope, WrittenCriteria } from "../targeting/criteria.js";
import { compileCriteria } from "../targeting/criteria.js";
import { hasTargetingShape } from "../targeting/file-shape.js";
import { instantAt } from "../targeting/instants.js";
import { isPartial, shareAt, UNIT_HINT } from "../targeting/shares.js";

interface WrittenRule extends WrittenCriteria {
  readonly requires?: readonly string[];
  readonly percent?: number | Readonly<Record<string, number>>;
}

/** A rollout file that has passed its schema. */
interface RolloutFile {
  readonly rules?: readonly WrittenRule[] | null;
  readonly kill?: boolean | WrittenCriteria | readonly WrittenCriteria[];
  readonly unit?: string;
  readonly seed?: string;
}

function featureFor(document: Document, names: NameIndex, reject: Reject): Feature | undefined {
  const name = nameInFolder(document);
  const feature = names.find(name);
  if (feature && foldName(feature.name) === foldName(name)) return feature;
  const hint = feature
    ? `That is an alias. Move this file to _rollouts/${feature.name}${document.extension}.`
    : (names.suggest(name) ??
      "A rollout has the same path under _rollouts/ as its feature has in the directory.");
  reject([], `This rollout is for ${quote(name)}, which is not the name of a feature.`, hint);
  return undefined;
}

function compileRamp({ percent = 100 }: WrittenRule, path: Path, reject: Reject): RampStep[] {
  if (typeof percent === "number") return [{ from: -Infinity, share: shareAt(percent, path, reject) }];
  const seen = new Map<number, string>();
  const steps = Object.entries(percent).map(([text, each]) => {
    const at = [...path, text];
    const from = instantAt(text, at, reject);
    const earlier = seen.get(from);
    if (earlier && !Number.isNaN(from))
      reject(at, `${quote(text)} is the same instant as ${quote(earlier)}.`, "Keep one of them.");
    seen.set(from, text);
    return { from, share: shareAt(each, at, reject) };
  });
  return steps.sort((a, b) => a.from - b.from);
}

function compileKills({ kill = false }: RolloutFile, scope: CriteriaScope, reject: Reject): Kill[] {
  const compile = (written: WrittenCriteria, path: Path): Kill => {
    const criteria = compileCriteria(written, path, scope, reject);
    // A provider that doesn't know where it runs must assume that the kill is meant for it.
    const isInEnvironment = criteria.isInEnvironment || scope.environment === undefined;
    return Object.assign(criteria, { isInEnvironment, path });
  };
  if (isList(kill)) return kill.map((each, index) => compile(each, ["kill", index]));
  return kill === false ? [] : [compile(kill === true ? {} : (kill as WrittenCriteria), ["kill"])];
}

function compile(
  document: Document,
  names: NameIndex,
  scope: CriteriaScope,
  findings: Findings,
): Rollout | undefined {
  const isSound = hasTargetingShape(validateRollout, document, findings);
  const reject = rejectIn(document, findings);
  const feature = featureFor(document, names, reject);
  if (!isSound) return undefined;
  const file: RolloutFile = document.data;
  const rules = (file.rules ?? []).map(
    (rule, index): RolloutRule =>
      Object.assign(compileCriteria(rule, ["rules", index], scope, reject), {
        requires: names.findAll(rule.requires ?? [], ["rules", index, "requires"], reject),
        ramp: compileRamp(rule, ["rules", index, "percent"], reject),
      }),
  );
  const partial = rules.findIndex(({ ramp }) => ramp.some(({ share }) => isPartial(share)));
  if (file.unit === undefined && partial >= 0)
    reject(["rules", partial, "percent"], "A percent between 0 and 100 needs a unit.", UNIT_HINT);
  const unit = file.unit === undefined ? undefined : scope.conditions.pointers.unit(file.unit, reject);
  const kills = compileKills(file, scope, reject);
  return (
    feature && {
      feature,
      document,
      unit,
      seed: new Seed(file.seed ?? `rollout:${feature.name}`),
      rules,
      kills,
    }
  );
}

function checkRequires(rollouts: readonly Rollout[], findings: Findings): void {
  const byFeature = new Map(rollouts.map((rollout) => [rollout.feature, rollout]));
  const required = (rollout: Rollout): Rollout[] =>
    rollout.rules.flatMap(({ requires }) => requires.flatMap((feature) => byFeature.get(feature) ?? []));
  const edges = new Map(rollouts.map((rollout) => [rollout, required(rollout)]));
  checkGraph(rollouts, {
    edgesOf: (rollout) => edges.get(rollout) ?? [],
    mostDepth: LIMITS.requiresDepth,
    onCycle(cycle, { document, rules }) {
      const features = cycle.map(({ feature }) => feature);
      const index = rules.findIndex(({ requires }) => requires.includes(features[0] as Feature));
      const message = `The required features form a cycle: ${namesOf(features).join(" -> ")}.`;
      findings.errors.push(
        problemAt(document, ["rules", index, "requires"], message, "Remove one of these requirements."),
      );
    },
    onTooDeep({ document, feature }) {
      const message = pastLimit(`The rollout of ${quote(feature.name)}`, "requiresDepth");
      findings.errors.push(problemAt(document, ["rules"], message, "Require the features directly."));
    },
  });
}

/** Checks and compiles the files under `_rollouts/`, in the order of their features. */
export function compileRollouts(
  documents: readonly Document[],
  names: NameIndex,
  scope: CriteriaScope,
  findings: Findings,
): Rollout[] {
  const rollouts = documents.flatMap((document) => compile(document, names, scope, findings) ?? []);
  checkRequires(rollouts, findings);
  return rollouts.sort((a, b) => a.feature.id - b.feature.id);
}
