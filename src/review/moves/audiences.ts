import { BUCKETS } from "../../targeting/bucketing.js";
import type { Answers } from "./answers.js";
import { joinedRanges } from "./bucket-ranges.js";
import { areAlike, type Both, type Outcomes } from "./comparison.js";
import type { Formula } from "./formula.js";
import { Framing } from "./framing.js";
import { mapped, Search } from "./search.js";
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
  const audiences: Audience[] = cases.map(({ steps, shares }) => ({
    clauses: answers.clausesOf(steps),
    shares,
  }));
  const shuffles = audiences.flatMap(({ clauses }) =>
    clauses.flatMap((clause) => ("buckets" in clause ? [shuffleKey(clause)] : [])),
  );
  return [...new Set(shuffles)].reduce((all, shuffle) => joinedOn(shuffle, all), audiences);
}
