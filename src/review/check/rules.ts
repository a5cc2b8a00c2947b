import type { Catalog } from "../../catalog/catalog.js";
import type { Rollout, RolloutRule } from "../../catalog/rollout.js";
import { problemAt } from "../../model/content.js";
import type { Problem } from "../../model/error.js";
import { formatInstant } from "../../targeting/instants.js";
import { isInForce, shadows } from "../life/reach.js";

/** The earlier rules that between them take every request of a rule, or none if some request gets past them. */
function shadowsOf(rollout: Rollout, index: number, catalog: Catalog): RolloutRule[] {
  const rule = rollout.rules[index] as RolloutRule;
  const wider = rollout.rules.slice(0, index).filter((_, at) => shadows(catalog, rollout, at, index));
  // A gap between earlier rules can open only where this rule starts, or where one of them ends.
  const openings = [rule.from, ...wider.map(({ until }) => until)].filter(
    (time) => time >= rule.from && time < rule.until,
  );
  const takers = (rule.environments ?? [undefined, ...catalog.environments]).flatMap((environment) =>
    openings.map((time) => wider.find((each) => isInForce(each, environment, time))),
  );
  return takers.includes(undefined) ? [] : wider.filter((each) => takers.includes(each));
}

function unreachable(rollout: Rollout, index: number, catalog: Catalog): Problem[] {
  const numbers = shadowsOf(rollout, index, catalog).map((rule) => rollout.rules.indexOf(rule) + 1);
  if (numbers.length === 0) return [];
  const earlier = numbers.length > 1 ? `rules ${numbers.join(" and ")} match` : `rule ${numbers[0]} matches`;
  const message = `Rule ${index + 1} can't be reached, because ${earlier} all of its requests first.`;
  const hint = "The first rule that matches decides, whatever its percent. Move this rule up, or remove it.";
  return [problemAt(rollout.document, ["rules", index], message, hint)];
}

function ended({ rules, document }: Rollout, index: number, now: number): Problem[] {
  const { until } = rules[index] as RolloutRule;
  if (now < until) return [];
  const message = `Rule ${index + 1} ended on ${formatInstant(until)}, as its "until" has passed.`;
  return [
    problemAt(document, ["rules", index, "until"], message, "Remove the rule, or give it a later date."),
  ];
}

/** Warns of rules that can't match. Kills aren't considered: an emergency stop must never fail a strict check. */
export function ruleWarnings(catalog: Catalog, now: number): Problem[] {
  return catalog.rollouts.flatMap((rollout) =>
    rollout.rules.flatMap((_, index) => [
      ...unreachable(rollout, index, catalog),
      ...ended(rollout, index, now),
    ]),
  );
}
