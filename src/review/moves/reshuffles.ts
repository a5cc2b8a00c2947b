import type { Experiment } from "../../catalog/experiment.js";
import type { Rollout } from "../../catalog/rollout.js";
import type { Problem } from "../../model/error.js";
import { type JsonObject, sameJson } from "../../model/json.js";
import { quote } from "../../model/text.js";
import { type Range, rangesOf } from "../../targeting/bucketing.js";
import type { Segment } from "../../targeting/segments.js";
import { isPartial, type Split } from "../../targeting/shares.js";
import { bucketsOfGroup, bucketsOfRanges, bucketsOfVariants, cut } from "./bucket-ranges.js";
import { type Both, both } from "./comparison.js";

// Edits that trade some ids for others, which the percents in a diff don't show.

const isPart = ([from, to]: Range): boolean => isPartial(to - from);

function ofSplits([before, after]: Both<Split>, oldName: string | undefined): Problem[] {
  const [oldUnit, unit] = both([before, after], (split) => split.unit?.pointer);
  if (oldUnit !== unit) {
    const message = `The unit changes from ${oldUnit} to ${unit}, so ids are reshuffled.`;
    return [{ message, hint: `To keep the same ids, keep unit: ${oldUnit}.` }];
  }
  if (before.seed.text === after.seed.text) return [];
  const change = `changes from ${quote(before.seed.text)} to ${quote(after.seed.text)}, so ids are reshuffled.`;
  const message =
    oldName === undefined ? `The seed ${change}` : `If this is ${quote(oldName)} renamed, its seed ${change}`;
  return [{ message, hint: `To keep the same ids, write seed: ${JSON.stringify(before.seed.text)}.` }];
}

export function reshufflesOfRollout(rollouts: Both<Rollout>, now: number, oldName?: string): Problem[] {
  const splitsIds = ({ rules }: Rollout): boolean =>
    rules.some(({ until, ramp }) =>
      ramp.some(
        ({ share }, index) => isPartial(share) && Math.min(until, ramp[index + 1]?.from ?? until) > now,
      ),
    );
  return rollouts.every(splitsIds) ? ofSplits(rollouts, oldName) : [];
}

export function reshufflesOfSegment(segments: Both<Segment>, oldName?: string): Problem[] {
  const splits = both(segments, ({ split }) => split);
  return segments.every(({ share }) => isPartial(share)) ? ofSplits(splits, oldName) : [];
}

function ofGroups([{ group: before }, { group: after }]: Both<Experiment>): Problem[] {
  if (!before || !after) return [];
  const [old, current] = both([before, after], bucketsOfGroup);
  if (!isPart(old) || !isPart(current)) return [];
  if (before.name !== after.name) {
    const message = `The group changes from ${quote(before.name)} to ${quote(after.name)}, so other ids take part.`;
    return [{ message, hint: "A group's name is its seed. To keep the same ids, keep the name." }];
  }
  if (before.hashVersion !== after.hashVersion) {
    const message = `The hashVersion of the group ${quote(after.name)} changes, so other ids take part.`;
    return [{ message, hint: `Keep hashVersion: ${before.hashVersion} until the group's experiments end.` }];
  }
  if (cut([old], current, false).length === 0 || cut([current], old, false).length === 0) return [];
  const message = `The range in the group ${quote(after.name)} moves, so some ids leave and others join.`;
  return [
    { message, hint: `To keep the ids that take part, let the range cover [${before.range.join(", ")}].` },
  ];
}

function ofVariants([before, after]: Both<Experiment>): Problem[] {
  const [oldNames, names] = both([before, after], ({ variants }) =>
    variants.map(({ assignment }) => assignment.variant),
  );
  // Coverage alone moves nobody between variants, so the old weights are tried under the new coverage.
  const weights = (before.document.data.variants as JsonObject[]).map(({ weight = 1 }) => weight as number);
  const kept = bucketsOfRanges(rangesOf(weights, (after.document.data.coverage ?? 1) as number));
  const buckets = bucketsOfVariants(after);
  const owned = (ranges: readonly Range[], owners: readonly string[]): unknown[] =>
    ranges.flatMap(([from, to], index) => (from < to ? [[owners[index], from, to]] : []));
  if (sameJson(owned(kept, oldNames), owned(buckets, names))) return [];
  if (sameJson(kept, buckets) && !sameJson(oldNames.toSorted(), names.toSorted())) {
    const message = "A variant has another name, so its ids are recorded under a new variant.";
    return [
      {
        message,
        hint: "Stored assignments to the old name are ignored. Rename it once the experiment ends.",
      },
    ];
  }
  const cause = sameJson(oldNames, names) ? "The weights change" : "The list of variants changes";
  const hint =
    "To keep users in their variants, pass their stored assignments back, or start a new experiment.";
  return [{ message: `${cause}, so some ids don't keep their variant.`, hint }];
}

export function reshufflesOfExperiment(
  experiments: Both<Experiment>,
  now: number,
  oldName?: string,
): Problem[] {
  const assigns = (each: Experiment): boolean =>
    each.until > now && bucketsOfVariants(each).some(([from, to]) => from < to);
  if (!experiments.every(assigns)) return [];
  const hasOtherUnit = experiments[0].unit.pointer !== experiments[1].unit.pointer;
  const splitsIds = (each: Experiment): boolean =>
    bucketsOfVariants(each).some(isPart) ||
    (hasOtherUnit && each.group !== undefined && isPart(bucketsOfGroup(each.group)));
  const ofSeeds = experiments.every(splitsIds) ? ofSplits(experiments, oldName) : [];
  return [...ofSeeds, ...ofGroups(experiments), ...ofVariants(experiments)];
}
