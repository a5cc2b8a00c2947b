import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { fc } from "../support/seeded.js";
import { decide } from "./reference.js";

// A feature imports only those after it here, and requires only those before it. The order isn't that of names.
const NAMES = ["d", "a", "f", "c", "e", "b"];
const IMPORTABLE = NAMES.slice(2);
const DAYS = ["2027-01-10", "2027-01-20", "2027-01-30"];
const KEYS = ["x", "y", "z"];

const among = (...values) => fc.constantFrom(...values);
const some = (values, maxLength = 2) =>
  fc.shuffledSubarray(values, { maxLength: Math.min(maxLength, values.length) });
const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, arbitrary);
const often = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 6 });
const each = (names, make) => fc.record(Object.fromEntries(names.map((name, at) => [name, make(name, at)])));

function condition(...segments) {
  const leaf = fc.oneof(
    fc.record({ jsonPointer: among("/user/country"), in: among(["CA"], ["CA", "US"]) }),
    fc.record({ jsonPointer: among("/roles"), hasAny: among(["admin"], ["admin", "beta"]) }),
    ...segments.map((segment) => among({ segment })),
  );
  const pair = fc.tuple(leaf, leaf);
  return fc.oneof(leaf, fc.record({ not: leaf }), fc.record({ and: pair }), fc.record({ or: pair }));
}

const conditions = condition("s", "t");
const criteria = {
  from: rarely(among(DAYS[0], DAYS[1])),
  until: rarely(among(DAYS[2])),
  conditions: rarely(conditions),
};
const percent = among(undefined, 100, 0, 50, 75.25, { [DAYS[2]]: 100, [DAYS[0]]: 40 });
const kill = fc.record({ ...criteria, conditions });
const variant = (name) => fc.record({ name: among(name), features: some(NAMES) });

const worlds = fc
  .record({
    defaults: among({ x: "none", y: "none", z: "none", echo: `\${x}` }),
    features: each(NAMES, (name, at) =>
      fc.record({
        imports: some(IMPORTABLE.filter((other) => NAMES.indexOf(other) > at)),
        conditions: IMPORTABLE.includes(name) ? among(undefined) : often(conditions),
        options: some(KEYS).map((keys) => Object.fromEntries(keys.map((key) => [key, name]))),
      }),
    ),
    segments: each(["s", "t"], (_, at) =>
      fc.record({
        members: at ? condition("s") : condition(),
        unit: among("/id"),
        percent: rarely(among(60)),
      }),
    ),
    rollouts: each(NAMES, (_, at) =>
      often(
        fc.record({
          unit: among("/id"),
          rules: fc.array(fc.record({ ...criteria, percent, requires: often(some(NAMES.slice(0, at), 1)) }), {
            maxLength: 2,
          }),
          kill: rarely(fc.oneof(fc.boolean(), kill, fc.array(kill, { maxLength: 2 }))),
        }),
      ),
    ),
    experiments: among(1, 2).chain((hashVersion) =>
      each(["q", "p", "r"], (_, at) =>
        often(
          fc.record({
            ...criteria,
            unit: among("/id"),
            coverage: among(1, 1, 0.5, 0),
            group: among(at < 2 ? { name: "g", range: [at / 2, at / 2 + 0.5], hashVersion } : undefined),
            variants: fc.tuple(variant("one"), variant("two")),
          }),
        ),
      ),
    ),
  })
  .map((world) => JSON.parse(JSON.stringify(world)));

const requests = fc.record({
  names: some(NAMES),
  constraints: often(
    fc.record({
      id: often(fc.nat(1000)),
      user: often(fc.record({ country: among("CA", "US", "DE") })),
      roles: often(some(["admin", "beta", "guest"])),
    }),
  ),
  now: among("2027-01-01", ...DAYS).map(Date.parse),
  rollouts: rarely(fc.boolean()),
  experiments: often(among(true)),
  kept: rarely(
    fc.array(fc.record({ experiment: among("p", "q", "r"), variant: among("one", "two") }), { maxLength: 3 }),
  ),
  reads: fc.shuffledSubarray(
    [
      ...[...KEYS, "echo"].map((key) => ["getOptions", key]),
      ...NAMES.flatMap((name) => [
        ["isEnabled", name],
        ["why", name],
      ]),
      ["explain", "y"],
      ["getAllOptions"],
      ["features"],
      ["assignments"],
    ],
    { minLength: 12 },
  ),
});

/** A read's answer, and the assignments that it exposes. */
function expected(world, plain, [kind, name]) {
  const sets = (key) => (feature) => key in world.features[feature].options;
  const enabled = plain.applied.includes(name);
  if (kind === "getOptions") return [plain.values[name], plain.exposedBy(sets(name === "echo" ? "x" : name))];
  if (kind === "isEnabled") return [enabled, plain.exposedBy((feature) => feature === name)];
  if (kind === "getAllOptions") return [plain.values, plain.exposable];
  if (kind === "why") return [{ feature: name, enabled, reason: plain.reasonOf(name) }, []];
  if (kind !== "explain") return [kind === "features" ? plain.selected : plain.assignments, []];
  const off = NAMES.toSorted().filter((feature) => sets(name)(feature) && !plain.applied.includes(feature));
  return [off.map((feature) => ({ feature, reason: plain.reasonOf(feature) })), []];
}

function actual(selection, [kind, ...args]) {
  if (typeof selection[kind] !== "function") return selection[kind];
  const answer = selection[kind](...args);
  if (kind === "why") return { ...answer, steps: undefined };
  return kind === "explain" ? answer.leftOut : answer;
}

function scramble(constraints = {}) {
  constraints.id = "someone else";
  constraints.roles?.splice(0, 3, "guest");
  if (constraints.user) constraints.user.country = "FR";
}

test("deciding late gives what deciding everything at once does, in any order of reads", () => {
  const seen = new Set();
  const property = fc.property(
    worlds,
    fc.array(requests, { minLength: 5, maxLength: 5 }),
    fc.boolean(),
    (world, list, isDeclared) => {
      const exposures = [];
      const onExposure = ({ experiment, variant }) => exposures.push({ experiment, variant });
      const declared = isDeclared
        ? { "/id": "id", "/user/country": ["CA", "US"], "/roles": "list" }
        : undefined;
      const provider = createProvider(
        { ...world, constraints: declared },
        { onExposure, placeholders: true },
      );
      for (const { names, reads, kept, ...rest } of list) {
        const options = { ...rest, assignments: rest.experiments && kept };
        const plain = decide(world, names, options);
        const edited = structuredClone(options);
        const selection = provider.select(names, edited);
        scramble(edited.constraints);
        const exposed = new Set();
        for (const read of reads) {
          const [answer, exposes] = expected(world, plain, read);
          const fresh = exposes.filter((assignment) => !exposed.has(assignment));
          expect([read, actual(selection, read), exposures.splice(0)]).toEqual([read, answer, fresh]);
          for (const assignment of fresh) exposed.add(assignment);
          if (read[0] === "why") seen.add(answer.reason);
          if (!read[0].startsWith("get")) continue;
          const direct = provider[read[0]](...read.slice(1), names, options);
          expect([read, direct, exposures.splice(0)]).toEqual([read, answer, exposes]);
        }
        if (exposed.size > 0) seen.add("an exposure");
      }
    },
  );
  fc.assert(property, { numRuns: 300 });
  // Every one of the seven reasons came up, and so did exposures.
  expect(seen.size).toBe(8);
});
