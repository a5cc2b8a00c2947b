import type { Exclusion, Experiment } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import { expand } from "../catalog/imports.js";
import type { Rollout, RolloutRule } from "../catalog/rollout.js";
import { shareInForce } from "../catalog/rollout.js";
import type { Document } from "../model/content.js";
import type { Path } from "../model/path.js";
import { quote } from "../model/text.js";
import { explainCriteria, meets } from "../targeting/criteria.js";
import { formatInstant } from "../targeting/instants.js";
import { explainShare, formatShare, isInShare } from "../targeting/shares.js";
import type { Choice } from "./choice.js";

/** Why a feature is on or off: the first of these that applies. */
export type WhyReason =
  "killed" | "conditions" | "requested" | "experiment" | "rollout" | "imported" | "not-selected";

/** One kill, rule, experiment, import or set of own conditions that bears on a feature. */
export interface WhyStep {
  readonly kind: "kill" | "rule" | "experiment" | "import" | "conditions";
  /** The name of the experiment or the importing feature, or else of the feature itself. */
  readonly name: string;
  readonly file: string;
  readonly line: number | undefined;
  /** Whether the kill matches, the conditions hold, or the rule, experiment or import gives the feature. */
  readonly holds: boolean;
  /** A sentence. It may quote the request's constraints. */
  readonly detail: string;
}

export interface Why {
  /** The canonical name. */
  readonly feature: string;
  readonly enabled: boolean;
  readonly reason: WhyReason;
  readonly steps: readonly WhyStep[];
}

/** Whether a request, an experiment or a rule put the feature forward, whatever its own conditions say. */
function isProposed(choice: Choice, feature: Feature): boolean {
  const { deciders } = choice.catalog;
  const rollout = deciders.rolloutOf(feature);
  return (
    choice.request.requested.includes(feature) ||
    deciders.experimentsOf(feature).some((each) => choice.variantOf(each)?.features.includes(feature)) ||
    (rollout !== undefined && choice.ruleOf(rollout) !== undefined)
  );
}

export function whyReason(choice: Choice, feature: Feature): WhyReason {
  if (choice.isKilled(feature)) return "killed";
  const cause = choice.causeOf(feature);
  if (cause) return cause;
  if (feature.condition)
    return isProposed(choice, feature) && !feature.condition.holds(choice.request.facts)
      ? "conditions"
      : "not-selected";
  return feature.dependents.length > 0 && choice.isEnabled(feature) ? "imported" : "not-selected";
}

function step(
  kind: WhyStep["kind"],
  name: string,
  document: Document,
  path: Path,
  holds: boolean,
  detail: string,
): WhyStep {
  return {
    kind,
    name,
    file: document.file,
    line: document.locate?.(path)?.line,
    holds,
    detail: `${detail}.`,
  };
}

function because(reason: string): string {
  return reason && `: ${reason}`;
}

function killSteps(
  { request: { facts, now }, catalog }: Choice,
  { feature, document, kills }: Rollout,
): WhyStep[] {
  return kills.map((kill) => {
    const holds = meets(kill, facts, now);
    const reason = explainCriteria(kill, facts, now, catalog.environment);
    return step(
      "kill",
      feature.name,
      document,
      kill.path,
      holds,
      `The kill ${holds ? "matches" : "doesn't match"}${because(reason) || " everybody"}`,
    );
  });
}

function ruleSteps(choice: Choice, rollout: Rollout): WhyStep[] {
  const { facts, now, followsRules } = choice.request;
  const { feature, document, rules } = rollout;
  const overruler = choice.overrulerOf(rollout);
  const deciding = choice.ruleOf(rollout);
  const judge = (rule: RolloutRule): [holds: boolean, detail: string] => {
    if (!followsRules) return [false, "is ignored, because the request turns rollouts off"];
    if (overruler)
      return [false, `is ignored, because the request is in the experiment ${quote(overruler.name)}`];
    const reason = explainCriteria(rule, facts, now, choice.catalog.environment);
    if (!meets(rule, facts, now)) return [false, `doesn't match: ${reason}`];
    const lacked = choice.lackedBy(rule);
    if (lacked)
      return [
        false,
        `doesn't match: it requires ${quote(lacked.name)}, which is not on by request, experiment or rollout`,
      ];
    const share = shareInForce(rule, now);
    const holds = isInShare(rollout, share, facts);
    const next = rule.ramp.find(({ from }) => from > now);
    const later = next ? `. It goes to ${formatShare(next.share)} on ${formatInstant(next.from)}` : "";
    return [
      holds,
      `matches${reason && ` (${reason})`}, ${holds ? "and" : "but"} ${explainShare(rollout, share, facts)}${later}`,
    ];
  };
  // The rules after the one that decides aren't tried.
  return rules.slice(0, deciding ? rules.indexOf(deciding) + 1 : undefined).map((rule, index) => {
    const [holds, detail] = judge(rule);
    return step("rule", feature.name, document, ["rules", index], holds, `Rule ${index + 1} ${detail}`);
  });
}

function explainExclusion(choice: Choice, experiment: Experiment, exclusion: Exclusion): string {
  const { catalog, request } = choice;
  const facts = request.participant?.facts ?? request.facts;
  const id = facts.get(experiment.unit.id) ?? "";
  switch (exclusion) {
    case "not-asked":
      return "the request doesn't ask for experiments";
    case "no-id":
      return `there is no id at ${experiment.unit.pointer}`;
    case "criteria":
      return explainCriteria(experiment, facts, request.now, catalog.environment);
    case "killed":
      return `${quote(catalog.deciders.killableIn(experiment).find((each) => choice.isKilled(each))?.name ?? "")} is killed`;
    case "group":
      return `the id ${quote(id)} is in another part of the group ${quote(experiment.group?.name ?? "")}`;
    case "paused":
      return "the request's earlier variant is paused by a weight or coverage of 0";
    case "coverage":
      return `the id ${quote(id)} is in the bucket ${formatShare(experiment.seed.bucketOf(id))}, which no variant covers`;
  }
}

function experimentStep(choice: Choice, experiment: Experiment, feature: Feature): WhyStep {
  const { name, document, variants } = experiment;
  const outcome = choice.outcomeOf(experiment);
  if (typeof outcome === "string")
    return step(
      "experiment",
      name,
      document,
      [],
      false,
      `The experiment assigns no variant: ${explainExclusion(choice, experiment, outcome)}`,
    );
  const holds = outcome.features.includes(feature);
  const verb = choice.request.participant?.kept?.variants.has(experiment)
    ? "keeps the earlier"
    : "assigns the";
  const detail = `The experiment ${verb} variant ${quote(outcome.assignment.variant)}, which ${holds ? "has" : "doesn't have"} this feature`;
  return step("experiment", name, document, ["variants", variants.indexOf(outcome)], holds, detail);
}

function importSteps(choice: Choice, feature: Feature): WhyStep[] {
  const importStep = ({ name, document, imports }: Feature, holds: boolean, detail: string): WhyStep =>
    step("import", name, document, ["imports", imports.indexOf(feature)], holds, detail);
  return [
    ...feature.dependents.map((importer) => {
      const isOn = choice.isEnabled(importer);
      return importStep(importer, isOn, `${quote(importer.name)} imports it, and is ${isOn ? "on" : "off"}`);
    }),
    ...choice.catalog.defaultsFiles
      .filter(({ imports }) => expand(imports).includes(feature))
      .map((file) =>
        importStep(file, false, "The defaults import it, so its options apply even while it isn't selected"),
      ),
  ];
}

function conditionSteps(choice: Choice, feature: Feature): WhyStep[] {
  const { name, document, condition } = feature;
  if (!condition) return [];
  const { facts, isConstrained, requested } = choice.request;
  const isIgnored = !isConstrained && requested.includes(feature);
  const holds = isIgnored || condition.holds(facts);
  const detail = isIgnored
    ? "are ignored, because it was requested without constraints"
    : `${holds ? "hold" : "fail"}: ${condition.explain(facts)}`;
  return [step("conditions", name, document, ["conditions"], holds, `Its own conditions ${detail}`)];
}

/** Works out afresh why a request gets a feature or not, so that ordinary reads keep no records. */
export function why(choice: Choice, feature: Feature): Why {
  const { deciders } = choice.catalog;
  const rollout = deciders.rolloutOf(feature);
  const steps = [
    ...(rollout ? [...killSteps(choice, rollout), ...ruleSteps(choice, rollout)] : []),
    ...deciders.experimentsOf(feature).map((experiment) => experimentStep(choice, experiment, feature)),
    ...importSteps(choice, feature),
    ...conditionSteps(choice, feature),
  ];
  return {
    feature: feature.name,
    enabled: choice.isEnabled(feature),
    reason: whyReason(choice, feature),
    steps,
  };
}
