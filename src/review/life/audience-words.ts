import type { Kill, Rollout, RolloutRule } from "../../catalog/rollout.js";
import { BUCKETS } from "../../targeting/bucketing.js";
import { formatInstant } from "../../targeting/instants.js";
import { formatShare } from "../../targeting/shares.js";
import { conditionWords, firstFew } from "./condition-words.js";
import { conditionsOf, type Environment } from "./reach.js";

/** Joins the parts of a phrase that are there. */
export function spaced(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

/** `a`, `a and b`, or `a, b, c and 7 more`. */
export function listWords(names: readonly string[]): string {
  const shown = firstFew(names, String);
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

/** `off`, `25%` or `on`. */
export function shareWords(share: number): string {
  return share === 0 ? "off" : share === BUCKETS ? "on" : formatShare(share);
}

/** `in production and staging`. It is empty for `undefined`, which means all of them. */
export function placeWords(environments: readonly Environment[] | undefined): string {
  return environments ? `in ${listWords(environments.filter((each) => each !== undefined))}` : "";
}

/** `from 2027-01-10 until 2027-02-01`, without an end that is infinite. */
export function periodWords(from: number, until: number): string {
  return spaced(
    Number.isFinite(from) && `from ${formatInstant(from)}`,
    Number.isFinite(until) && `until ${formatInstant(until)}`,
  );
}

/** What a rule or a kill asks of a request: `if in segment staff and search is on`. It is empty if nothing. */
export function demandWords(rollout: Rollout, part: RolloutRule | Kill): string {
  const conditions = conditionsOf(rollout, part);
  const required = "requires" in part ? part.requires.map(({ name }) => name) : [];
  const demands = [
    conditions && conditionWords(conditions, required.length > 0),
    required.length > 0 && `${listWords(required)} ${required.length > 1 ? "are" : "is"} on`,
  ].filter(Boolean);
  return demands.length > 0 ? `if ${demands.join(" and ")}` : "";
}

/**
 * Where, when and whom a rule or a kill matches, taken alone, to follow `25%` or `killed`:
 * `in production until 2027-02-01 if /country is "CA"`. It is empty if that is everybody, everywhere and always.
 */
export function audienceWords(rollout: Rollout, part: RolloutRule | Kill): string {
  return spaced(
    placeWords(part.environments),
    periodWords(part.from, part.until),
    demandWords(rollout, part),
  );
}
