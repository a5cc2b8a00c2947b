import { createProvider, loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { directory } from "../../support/files.js";
import { fc } from "../../support/seeded.js";
import { bucket, ids, placeIn } from "../../support/targeting.js";
import { changed, filesOf, jsonLines, NOW } from "./support.js";
import { LATER, NAMES, REQUESTS, revisions } from "./worlds.js";

const EXPERIMENTS = ["e", "f"];

function bucketIn({ unit, seed, hashVersion }, constraints) {
  const id = constraints[unit.slice(1)];
  if (id === undefined) return undefined;
  return hashVersion ? Math.round(placeIn({ name: seed.slice(6) }, id) * 10_000) : bucket(seed, id);
}

function revisionOf(content, environment) {
  const files = { "_defaults.production.json": {}, "_defaults.staging.json": {}, ...filesOf(content) };
  return { content, provider: loadProviderSync(directory(files), { environment }) };
}

/** What a real provider of one revision gives each request. */
class Side {
  #probes = new Map();

  constructor({ content, provider }, now, requests) {
    this.content = content;
    this.selections = requests.map(({ names, constraints }) =>
      provider.select(names, { constraints, experiments: true, now: new Date(now) }),
    );
  }

  meets(conditions, constraints) {
    if (!this.#probes.has(conditions)) {
      const rollouts = { probe: { rules: [{ conditions }] } };
      this.#probes.set(
        conditions,
        createProvider({ features: { probe: {} }, rollouts, segments: this.content.segments }),
      );
    }
    return this.#probes.get(conditions).select([], { constraints }).isEnabled("probe");
  }

  variantOf(name, at) {
    return this.selections[at].assignments.find(({ experiment }) => experiment === name)?.variant;
  }

  /** The variant, or `true` for a feature, kill or segment. It is `undefined` for a request that is out. */
  outcomeOf(subject, at, constraints) {
    const { kind, name } = subject;
    if (kind === "experiment") return this.variantOf(name, at);
    if (kind === "segment") return this.meets(subject.conditions, constraints) || undefined;
    const selection = this.selections[at];
    if (kind === "rollout") return selection.isEnabled(name) || undefined;
    return (this.content.rollouts[name]?.kill && selection.why(name).reason === "killed") || undefined;
  }

  has(clause, at, { names, constraints }) {
    if (clause.conditions) return this.meets(clause.conditions, constraints);
    if (clause.idAt) return constraints[clause.idAt.slice(1)] !== undefined;
    if (clause.experiment) return clause.variants.includes(this.variantOf(clause.experiment, at));
    if (clause.is === "requested") return names.includes(clause.feature);
    if (clause.is === "enabled") return this.selections[at].isEnabled(clause.feature);
    if (clause.is === "selected") return this.selections[at].features.includes(clause.feature);
    const place = bucketIn(clause, constraints);
    return clause.buckets.some(([from, to]) => place >= from && place < to);
  }
}

const gains = ({ from, to }) => from === undefined && to !== undefined;
const loses = ({ from, to }) => from !== undefined && to === undefined;
const switches = ({ from, to }) => from !== undefined && to !== undefined && from !== to;

/** Each share that a move states, with the requests that it claims to count. */
function claimsOf(move) {
  return [
    [move.before, ({ from }) => from !== undefined],
    [move.after, ({ to }) => to !== undefined],
    ...(move.variants
      ? [
          [move.joined, gains],
          [move.left, loses],
          [move.moved, switches],
        ]
      : [
          [move.gained, gains],
          [move.lost, loses],
        ]),
    ...(move.variants ?? []).flatMap(({ name, before, after }) => [
      [before, ({ from }) => from === name],
      [after, ({ to }) => to === name],
    ]),
  ];
}

/** Whether the requests of each stretch of buckets agree, and the stretches that count add up to the share. */
function bearsOut(members, shuffle, share, counts, stretches) {
  const answers = new Map();
  for (const member of members) {
    const stretch = shuffle ? Math.floor((bucketIn(shuffle, member.constraints) * stretches) / 10_000) : 0;
    if (Number.isNaN(stretch) || answers.get(stretch) === !counts(member)) return false;
    answers.set(stretch, counts(member));
  }
  const all = shuffle ? stretches : 1;
  // Chance leaves no stretch empty in an audience this large. Only one that the same buckets select would.
  if (members.length >= 12 * all && answers.size < all) return false;
  const counted = [...answers.values()].filter(Boolean).length;
  const claimed = Math.round(share * all) / 100;
  return claimed >= counted && claimed <= counted + all - answers.size;
}

/** Gives how many partial shares it has checked. */
function checkMoves(subject, moves, sides, requests, stretches) {
  const sideFor = ({ revision, experiment }) =>
    revision === "before" || (experiment && !sides[1].content.experiments[experiment]) ? sides[0] : sides[1];
  const members = new Map(moves.map((move) => [move, []]));
  for (const [at, request] of requests.entries()) {
    if (subject.kind === "rollout" && request.names.includes(subject.name)) continue;
    const [from, to] = sides.map((side) => side.outcomeOf(subject, at, request.constraints));
    const own = moves.filter(({ audience }) =>
      (audience ?? []).every((clause) => sideFor(clause).has(clause, at, request) === clause.holds),
    );
    if (own.length > 1 || (from !== to && own.length === 0))
      expect.fail(`${JSON.stringify({ subject, request, from, to })} is in ${own.length} audiences.`);
    members.get(own[0])?.push({ ...request, from, to });
  }
  let checked = 0;
  for (const [move, audience] of members) {
    for (const [share, counts] of claimsOf(move)) {
      if (share === null) {
        expect(move.audience === null || move.by.length === 2).toBe(true);
        continue;
      }
      const shuffles = move.by.length > 0 ? move.by : [undefined];
      if (!shuffles.some((shuffle) => bearsOut(audience, shuffle, share, counts, stretches)))
        expect.fail(`${share}% is wrong for ${counts} in ${JSON.stringify({ subject, move })}.`);
      if (share > 0 && share < 100 && audience.length > 50) checked++;
    }
  }
  return checked;
}

function populationOf(sides, requests) {
  const tally = (kind, name, ways) => {
    const outcomes = requests.map((_, at) => {
      const [from, to] = sides.map((side) => side.outcomeOf({ kind, name }, at));
      return { from, to };
    });
    const counts = Object.entries(ways).map(([key, way]) => [key, outcomes.filter(way).length]);
    return counts.some(([, count]) => count > 0) ? [{ name, ...Object.fromEntries(counts) }] : [];
  };
  return {
    size: requests.length,
    features: NAMES.toSorted().flatMap((name) => tally("rollout", name, { gained: gains, lost: loses })),
    experiments: EXPERIMENTS.flatMap((name) =>
      tally("experiment", name, { joined: gains, left: loses, moved: switches }),
    ),
  };
}

const SUBJECTS = [
  ...NAMES.flatMap((name) => [
    { kind: "rollout", name },
    { kind: "kill", name },
  ]),
  ...["s", "t"].map((name) => ({ kind: "segment", name, conditions: { segment: name } })),
  ...EXPERIMENTS.map((name) => ({ kind: "experiment", name })),
];

function movesIn(changes, { kind, name }, environment, now) {
  const change = changes.find(
    (each) => each.name === name && each.kind === (kind === "kill" ? "rollout" : kind),
  );
  return ((kind === "kill" ? change?.kill : change)?.moves ?? []).filter(
    ({ environments, from, until }) =>
      environments.includes(environment ?? null) && (from ?? "") <= now && now < (until ?? "9999"),
  );
}

test("every share and count is what two real providers give, and nobody moves outside the audiences", () => {
  const plain = REQUESTS.map((constraints) => ({ names: [], constraints }));
  const naming = plain.map((request, at) => (at % 4 === 0 ? { ...request, names: ["named"] } : request));
  const environments = fc.constantFrom("production", "staging", undefined);
  let checked = 0;
  fc.assert(
    fc.property(revisions, environments, (contents, environment) => {
      const { diffJson } = changed(...contents, { "people.jsonl": jsonLines(REQUESTS) });
      const { changes, population } = diffJson(
        "--population",
        "people.jsonl",
        ...(environment ? ["--environment", environment] : []),
      );
      const loaded = contents.map((content) => revisionOf(content, environment));
      const sidesAt = (now, requests) => loaded.map((revision) => new Side(revision, now, requests));
      expect(population).toEqual(populationOf(sidesAt(NOW, plain), plain));
      for (const now of [NOW, LATER]) {
        const sides = sidesAt(now, naming);
        for (const subject of SUBJECTS) {
          // A feature that has no rollout on either side has no entry for its shares.
          if (subject.kind === "rollout" && !contents.some(({ rollouts }) => rollouts[subject.name]))
            continue;
          checked += checkMoves(subject, movesIn(changes, subject, environment, now), sides, naming, 8);
        }
      }
    }),
    { numRuns: 20, endOnFailure: true },
  );
  expect(checked).toBeGreaterThan(100);
}, 120_000);

/** The shares that a move's lines spell out, in order. They say "none" and "all" for the ends. */
function sharesInWords({ before, after, gained, lost, joined, left, moved, variants = [] }) {
  const partial = [gained, lost, joined, left, moved].filter((share) => share > 0 && share < 100);
  return [before, after, ...partial, ...variants.flatMap((variant) => [variant.before, variant.after])];
}

test("shares are exact to the bucket, wherever rounding puts an edge", () => {
  const byBucket = new Map(ids(200_000).map((id) => [bucket("s", id), { names: [], constraints: { id } }]));
  const requests = [...byBucket.values()];
  expect(requests.length).toBe(10_000);
  const weights = fc.oneof(
    fc.constant([0.1, 0.2, 0.7]),
    fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 2, maxLength: 4 }),
  );
  const content = fc
    .tuple(weights, fc.integer({ min: 1, max: 100 }), fc.integer({ min: 1, max: 9999 }))
    .map(([all, coverage, share]) => ({
      features: { a: {} },
      rollouts: { a: { unit: "/id", seed: "s", rules: [{ percent: share / 100 }] } },
      experiments: {
        e: {
          unit: "/id",
          seed: "s",
          coverage: coverage / 100,
          variants: all.map((weight, at) => ({ name: `v${at}`, weight })),
        },
      },
    }));
  let checked = 0;
  fc.assert(
    fc.property(content, content, (...contents) => {
      const { diff, diffJson } = changed(...contents);
      const changes = diffJson();
      for (const format of ["text", "markdown"]) {
        const printed = diff("--format", format).stdout.match(/[\d.]+(?=%)/g);
        expect(printed.map(Number)).toEqual(changes.flatMap(({ moves }) => moves.flatMap(sharesInWords)));
      }
      const sides = contents.map((each) => new Side(revisionOf(each), NOW, requests));
      for (const subject of [
        { kind: "rollout", name: "a" },
        { kind: "experiment", name: "e" },
      ])
        checked += checkMoves(subject, movesIn(changes, subject, undefined, NOW), sides, requests, 10_000);
    }),
    { numRuns: 6, endOnFailure: true },
  );
  expect(checked).toBeGreaterThan(50);
}, 60_000);
