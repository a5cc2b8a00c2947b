import { formatInstant } from "../../targeting/instants.js";
import type { Environment } from "../life/reach.js";
import type { Answers } from "./answers.js";
import { type Audience, audiencesOf } from "./audiences.js";
import { areAlike, formulasOf, type Subject } from "./comparison.js";
import type { Moment } from "./decisions.js";
import { partsOf } from "./formula.js";
import type { Shares } from "./shares.js";
import type { Clause } from "./traits.js";

interface Common extends Pick<Shares, "by" | "before" | "after"> {
  /** `null` among them is a provider that has no environment. */
  readonly environments: readonly (string | null)[];
  /** `null` is from now on, or without an end. */
  readonly from: string | null;
  readonly until: string | null;
  /** What its requests have in common. `null` stands for more audiences than can be listed. */
  readonly audience: readonly Clause[] | null;
}

export interface ExperimentMove extends Common {
  readonly joined: number | null;
  readonly left: number | null;
  readonly moved: number | null;
  readonly variants: Shares["outcomes"];
}

/** What becomes of one audience, in some environments and for some time. */
export type Move = (Common & Pick<Shares, "gained" | "lost">) | ExperimentMove;

/** By what each says. `undefined` stands for too many. */
type Audiences = ReadonlyMap<string, Audience | undefined>;

/** An audience for as long as it moves alike. */
interface Stretch {
  readonly key: string;
  readonly audience: Audience | undefined;
  readonly from: number;
  until: number;
}

const TOO_MANY: Audiences = new Map([["", undefined]]);
/** Once the audiences of a subject have this many clauses, its later dates are left to a population. */
const MOST_CLAUSES = 2000;

const UNKNOWN: Shares = Object.freeze({
  by: [],
  before: null,
  after: null,
  gained: null,
  lost: null,
  moved: null,
  outcomes: [],
  pattern: "",
});

function moveOf(
  { kind }: Subject,
  stretch: Stretch,
  environments: readonly Environment[],
  now: number,
): Move {
  const { audience, from, until } = stretch;
  const { by, before, after, gained, lost, moved, outcomes } = audience?.shares ?? UNKNOWN;
  const common: Common = {
    environments: environments.map((name) => name ?? null),
    from: from > now ? formatInstant(from) : null,
    until: until < Infinity ? formatInstant(until) : null,
    audience: audience?.clauses ?? null,
    by,
    before,
    after,
  };
  if (kind !== "experiment") return { ...common, gained, lost };
  return { ...common, joined: gained, left: lost, moved, variants: outcomes };
}

/** From an instant until the next period's, the audiences of each environment. */
interface Period {
  readonly from: number;
  readonly byEnvironment: readonly Audiences[];
}

function periodsOf(subject: Subject, answers: Answers): Period[] {
  const { comparison } = answers;
  const { now, environments } = comparison;
  const timeless = comparison.outcomes(subject);
  if (areAlike(timeless)) return [];
  const instants = [...partsOf(formulasOf(timeless))].flatMap((part) => part.instants ?? []);
  const starts = [now, ...new Set(instants.filter((instant) => instant > now))].sort((a, b) => a - b);

  const known = new Map<string, Audiences>();
  let clauses = 0;
  const audiencesAt = (moment: Moment): Audiences => {
    const sides = comparison.outcomes(subject, moment);
    const ids = formulasOf(sides)
      .map(({ id }) => id)
      .join();
    if (!known.has(ids)) {
      const audiences = audiencesOf(sides, comparison.ownShuffles(subject), answers);
      clauses += audiences?.flatMap((audience) => audience.clauses).length ?? MOST_CLAUSES / 4;
      known.set(ids, audiences ? new Map(audiences.map((each) => [JSON.stringify(each), each])) : TOO_MANY);
    }
    return known.get(ids) as Audiences;
  };
  return starts.map((from) => {
    const isSpent = clauses > MOST_CLAUSES;
    return {
      from,
      byEnvironment: environments.map((environment) =>
        isSpent ? TOO_MANY : audiencesAt({ environment, now: from }),
      ),
    };
  });
}

function stretchesOf(periods: readonly Period[], environment: number): Stretch[] {
  const stretches: Stretch[] = [];
  const latest = new Map<string, Stretch>();
  for (const [index, { from, byEnvironment }] of periods.entries()) {
    const until = periods[index + 1]?.from ?? Infinity;
    for (const [key, audience] of byEnvironment[environment] ?? []) {
      const earlier = latest.get(key);
      if (earlier?.until === from) earlier.until = until;
      else {
        stretches.push({ key, audience, from, until });
        latest.set(key, stretches.at(-1) as Stretch);
      }
    }
  }
  return stretches;
}

/** Who moves in each environment, now and at every later date in the files. */
export function movesOf(subject: Subject, answers: Answers): Move[] {
  const { now, environments } = answers.comparison;
  const periods = periodsOf(subject, answers);
  const alike = new Map<string, { stretch: Stretch; places: Environment[] }>();
  for (const [index, environment] of environments.entries()) {
    for (const stretch of stretchesOf(periods, index)) {
      const key = `${stretch.from} ${stretch.until} ${stretch.key}`;
      const group = alike.get(key) ?? { stretch, places: [] };
      group.places.push(environment);
      alike.set(key, group);
    }
  }
  return Array.from(alike.values(), ({ stretch, places }) => moveOf(subject, stretch, places, now));
}
