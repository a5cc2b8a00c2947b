import type { Json } from "../../model/json.js";
import { BUCKETS } from "../../targeting/bucketing.js";
import type { Answer, Answers } from "./answers.js";
import { joinedRanges } from "./bucket-ranges.js";
import { areAlike, type Both, formulasOf, type Outcomes } from "./comparison.js";
import { type Formula, partsOf } from "./formula.js";
import { Framing } from "./framing.js";
import { contradicts, ListedIds } from "./listed-ids.js";
import { type Case, MOST_AUDIENCES, mapped, Search } from "./search.js";
import type { Shares } from "./shares.js";
import { type BucketTrait, type Clause, type Shuffle, shuffleKey } from "./traits.js";

/** Requests that move alike. */
export interface Audience {
  readonly clauses: readonly Clause[];
  readonly shares: Shares;
}

/** Makes one audience of those that differ only in their buckets of a shuffle. */
function joinedOn(shuffle: string, audiences: readonly Audience[]): Audience[] {
  const isOwn = (clause: Clause): clause is Clause & BucketTrait =>
    "buckets" in clause && shuffleKey(clause) === shuffle;
  const joined = new Map<unknown, Audience>();
  for (const audience of audiences) {
    const { clauses, shares } = audience;
    const own = clauses.find(isOwn);
    const key = own ? JSON.stringify([clauses.filter((clause) => clause !== own), shares]) : audience;
    const buckets = joinedRanges([
      ...(joined.get(key)?.clauses.find(isOwn)?.buckets ?? []),
      ...(own?.buckets ?? []),
    ]);
    const isAll = buckets[0]?.[0] === 0 && buckets[0][1] === BUCKETS;
    joined.set(key, {
      shares,
      clauses: clauses.flatMap((clause) => (clause !== own ? [clause] : isAll ? [] : [{ ...own, buckets }])),
    });
  }
  return [...joined.values()];
}

/** The units whose ids bear on a case, by its shares or by its answers. */
function unitsIn({ steps, shares }: Case): string[] {
  const parts = [...partsOf(steps.map(({ question }) => question))];
  const asked = parts.flatMap(({ trait }) => (trait && "idAt" in trait ? [trait.idAt] : []));
  return [...shares.by.map(({ unit }) => unit), ...asked];
}

/** Tells what becomes of each id that some case is pinned to, and leaves the other cases to the other ids. */
function withIdsWorkedOut(
  listed: ListedIds,
  cases: readonly Case[],
  answers: Answers,
  audiencesWhere: (settled: (formula: Formula) => Formula) => Audience[] | undefined,
): Audience[] | undefined {
  const among = (ids: Json[], holds: boolean): Answer =>
    answers.to(
      answers.comparison.logic.leaf({ conditions: { jsonPointer: listed.unit, in: ids } }),
      holds,
      undefined,
    );
  const pins = cases.map(({ steps }) => listed.pinnedBy(steps));
  const groups = listed.groupsOf(new Map(pins.flatMap((pin) => pin ?? [])));
  if (groups.length > MOST_AUDIENCES) return undefined;
  const alike = new Map<string, Audience & { readonly ids: Json[] }>();
  for (const { ids, settled } of groups) {
    const audiences = audiencesWhere(settled);
    if (!audiences) return undefined;
    for (const audience of audiences) {
      const key = JSON.stringify(audience);
      alike.set(key, { ...audience, ids: [...(alike.get(key)?.ids ?? []), ...ids] });
    }
    if (alike.size > MOST_AUDIENCES) return undefined;
  }
  const ofListed = Array.from(alike.values(), ({ ids, clauses, shares }) => ({
    clauses: [...answers.clausesOf([among(ids, true)]), ...clauses],
    shares,
  }));
  const ofOthers = cases
    .filter((_, index) => !pins[index])
    .flatMap(({ steps, shares }) => {
      const told = groups.flatMap(({ ids, settled }) =>
        steps.some((step) => contradicts(settled, step)) ? [] : ids,
      );
      const all = told.length > 0 ? [...steps, among(told, false)] : steps;
      return told.length === 0 || answers.isLastPossible(all)
        ? [{ clauses: answers.clausesOf(all), shares }]
        : [];
    });
  return [...ofListed, ...ofOthers];
}

/** The requests that move, in audiences that don't overlap. It gives `undefined` if there are too many to tell. */
export function audiencesOf(
  sides: Both<Outcomes>,
  own: Both<Shuffle | undefined>,
  answers: Answers,
): Audience[] | undefined {
  if (areAlike(sides)) return [];
  const framing = new Framing(sides, own);
  const spelt = answers.comparison.logic.replacing((each, rebuilt) =>
    framing.isOpened(each) ? rebuilt(each.parts[0] as Formula) : undefined,
  );
  const search = new Search(answers, framing);
  const cases = search.casesOf(mapped(sides, spelt), []);
  if (search.isTooLarge) return undefined;
  const units = cases.map(unitsIn);
  const listed = [...new Set(units.flat())]
    .map((unit) => new ListedIds(unit, formulasOf(sides), answers.comparison))
    .find((ids) => cases.some(({ steps }, index) => units[index]?.includes(ids.unit) && ids.pinnedBy(steps)));
  const audiences: Audience[] | undefined = listed
    ? withIdsWorkedOut(listed, cases, answers, (settled) => audiencesOf(mapped(sides, settled), own, answers))
    : cases.map(({ steps, shares }) => ({ clauses: answers.clausesOf(steps), shares }));
  if (!audiences) return undefined;
  const shuffles = audiences.flatMap(({ clauses }) =>
    clauses.flatMap((clause) => ("buckets" in clause ? [shuffleKey(clause)] : [])),
  );
  return [...new Set(shuffles)].reduce((all, shuffle) => joinedOn(shuffle, all), audiences);
}
