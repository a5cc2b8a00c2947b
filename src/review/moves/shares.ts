import { BUCKETS, holds } from "../../targeting/bucketing.js";
import { type Both, both, formulasOf, type Outcomes } from "./comparison.js";
import { type Logic, NO, partsOf, YES } from "./formula.js";
import type { BucketTrait, Shuffle } from "./traits.js";

/** Percents of an audience. `null` is a share that only a population can tell. */
export interface Shares {
  /** Whose buckets they count: none if the audience moves as one, and the old and the new after a reshuffle. */
  readonly by: readonly Shuffle[];
  readonly before: number | null;
  readonly after: number | null;
  readonly gained: number | null;
  readonly lost: number | null;
  /** From one outcome to another. */
  readonly moved: number | null;
  readonly outcomes: readonly { readonly name: string; readonly before: number; readonly after: number }[];
  /** Where the outcomes change along the buckets. Equal shares of different buckets aren't moving alike. */
  readonly pattern: string;
}

/** Neighbouring buckets that have the same outcomes. `undefined` is none. */
interface Run {
  readonly start: number;
  readonly width: number;
  readonly outcomes: Both<string | undefined>;
}

type Movement = (from: string | undefined, to: string | undefined) => boolean;

const GAINS: Movement = (from, to) => from === undefined && to !== undefined;
const LOSES: Movement = (from, to) => from !== undefined && to === undefined;
const MOVES: Movement = (from, to) => from !== undefined && to !== undefined && from !== to;

function runsOf(sides: Both<Outcomes>, logic: Logic): Run[] {
  const ranges = [...partsOf(formulasOf(sides))].flatMap(
    ({ trait }) => (trait as BucketTrait)?.buckets ?? [],
  );
  const edges = [...new Set([0, BUCKETS, ...ranges.flat()])].sort((a, b) => a - b);
  return edges.slice(0, -1).map((start, index) => {
    const settled = logic.replacing(({ trait }) =>
      (trait as BucketTrait).buckets.some((range) => holds(range, start)) ? YES : NO,
    );
    return {
      start,
      width: (edges[index + 1] as number) - start,
      outcomes: both(sides, (side) => [...side].find(([, formula]) => settled(formula) === YES)?.[0]),
    };
  });
}

function percentOf(runs: readonly Run[], counts: (run: Run) => boolean): number {
  return runs.reduce((sum, run) => sum + (counts(run) ? run.width : 0), 0) / 100;
}

function patternOf(runs: readonly Run[]): string {
  const changes = runs.filter(
    ({ outcomes }, index) =>
      index === 0 || outcomes.some((outcome, side) => outcome !== runs[index - 1]?.outcomes[side]),
  );
  return JSON.stringify(changes.map(({ start, outcomes }) => [start, outcomes]));
}

/** After a reshuffle an id may land in any bucket, so a share is exact only if one side alone settles it. */
function reshuffledPercent(runs: readonly Run[], movement: Movement): number | null {
  const [old, current] = [0, 1].map((index) => [...new Set(runs.map(({ outcomes }) => outcomes[index]))]) as [
    (string | undefined)[],
    (string | undefined)[],
  ];
  if (old.every((from) => current.every((to) => movement(from, to) === movement(from, current[0]))))
    return percentOf(runs, ({ outcomes }) => movement(outcomes[0], current[0]));
  if (current.every((to) => old.every((from) => movement(from, to) === movement(old[0], to))))
    return percentOf(runs, ({ outcomes }) => movement(old[0], outcomes[1]));
  return null;
}

/** The shares of outcomes that depend on nothing but the buckets of `shuffles`, or `undefined` if nobody moves. */
export function sharesOf(
  sides: Both<Outcomes>,
  shuffles: readonly Shuffle[],
  logic: Logic,
): Shares | undefined {
  const runs = runsOf(sides, logic);
  const percent = (movement: Movement): number | null =>
    shuffles.length > 1
      ? reshuffledPercent(runs, movement)
      : percentOf(runs, ({ outcomes }) => movement(...outcomes));
  const [gained, lost, moved] = [percent(GAINS), percent(LOSES), percent(MOVES)];
  if (gained === 0 && lost === 0 && moved === 0) return undefined;

  const having = (isWanted: (outcome: string | undefined) => boolean): { before: number; after: number } => ({
    before: percentOf(runs, ({ outcomes }) => isWanted(outcomes[0])),
    after: percentOf(runs, ({ outcomes }) => isWanted(outcomes[1])),
  });
  const splitting = both(sides, (_, index) =>
    runs.some(({ outcomes }) => outcomes[index] !== runs[0]?.outcomes[index])
      ? [shuffles[index] ?? (shuffles[0] as Shuffle)]
      : [],
  );
  const names = new Set(sides.flatMap((side) => [...side.keys()]));
  return {
    by: [...new Set(splitting.flat())],
    ...having((outcome) => outcome !== undefined),
    gained,
    lost,
    moved,
    pattern: patternOf(runs),
    outcomes: Array.from(names, (name) => ({ name, ...having((outcome) => outcome === name) })),
  };
}
