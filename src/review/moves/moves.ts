import { formatInstant } from "../../targeting/instants.js";
import type { Environment } from "../life/reach.js";
import { type Audience, audiencesOf } from "./audiences.js";
import { areAlike, type Comparison, formulasOf, type Subject } from "./comparison.js";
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

const UNKNOWN: Shares = Object.freeze({
  by: [],
  before: null,
  after: null,
  gained: null,
  lost: null,
  moved: null,
  outcomes: [],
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

/** Who moves in each environment, now and at every later date in the files. */
export function movesOf(subject: Subject, comparison: Comparison): Move[] {
  const timeless = comparison.outcomes(subject);
  if (areAlike(timeless)) return [];
  const { now } = comparison;
  const instants = [...partsOf(formulasOf(timeless))].flatMap((part) => part.instants ?? []);
  const starts = [now, ...new Set(instants.filter((instant) => instant > now))].sort((a, b) => a - b);

  const known = new Map<string, Audiences>();
  const audiencesAt = (environment: Environment, time: number): Audiences => {
    const sides = comparison.outcomes(subject, { environment, now: time });
    const ids = formulasOf(sides)
      .map(({ id }) => id)
      .join();
    if (!known.has(ids)) {
      const audiences = audiencesOf(sides, comparison.ownShuffles(subject), comparison) ?? [undefined];
      known.set(ids, new Map(audiences.map((audience) => [JSON.stringify(audience ?? null), audience])));
    }
    return known.get(ids) as Audiences;
  };

  const stretchesIn = (environment: Environment): Stretch[] => {
    const stretches: Stretch[] = [];
    const latest = new Map<string, Stretch>();
    for (const [index, from] of starts.entries()) {
      const until = starts[index + 1] ?? Infinity;
      for (const [key, audience] of audiencesAt(environment, from)) {
        const earlier = latest.get(key);
        if (earlier?.until === from) earlier.until = until;
        else {
          stretches.push({ key, audience, from, until });
          latest.set(key, stretches.at(-1) as Stretch);
        }
      }
    }
    return stretches;
  };

  const alike = new Map<string, { stretch: Stretch; environments: Environment[] }>();
  for (const environment of comparison.environments) {
    for (const stretch of stretchesIn(environment)) {
      const key = `${stretch.from} ${stretch.until} ${stretch.key}`;
      const group = alike.get(key) ?? { stretch, environments: [] };
      group.environments.push(environment);
      alike.set(key, group);
    }
  }
  return Array.from(alike.values(), ({ stretch, environments }) =>
    moveOf(subject, stretch, environments, now),
  );
}
