import { describe, expect, test } from "vitest";
import { lines } from "../../support/project.js";
import { bucket, ids } from "../../support/targeting.js";
import { changed } from "./support.js";

const ruled = (...rules) => ({ rollouts: { a: { unit: "/id", rules } } });
const at = (jsonPointer, tests) => ({ jsonPointer, ...tests });
const trial = (more) => ({
  unit: "/id",
  variants: [{ name: "control" }, { name: "on", features: ["a"] }],
  ...more,
});

/** The lines under a title's "who moves". */
function whoMoves(before, after, title = "Changed rollout a") {
  const { stdout, stderr } = changed(before, after).diff();
  const section = stdout.split("\n\n").find((each) => each.startsWith(`${title}\n`));
  expect(section, stdout + stderr).toContain("  who moves:\n");
  return section
    .trimEnd()
    .split("  who moves:\n")[1]
    .split("\n")
    .map((line) => line.slice(4));
}

describe("a raised percent", () => {
  const rule = (percent) => ({
    environments: ["production"],
    conditions: at("/country", { in: ["CA", "US"] }),
    percent,
  });
  const subject = () => changed(ruled(rule(10)), ruled(rule(25)));
  const said = [
    '  In production, if /country is in ["CA", "US"]:',
    "    10% → 25%: 15% of these ids gain it, and none loses it.",
  ];

  test("in text", () => {
    const edit = ["  - rules[0].percent: 10", "  + rules[0].percent: 25"];
    expect(subject().diff()).toEqual({
      status: 0,
      stdout: lines("Changed rollout a", ...edit, "  who moves:", ...said.map((line) => `  ${line}`)),
      stderr: "",
    });
  });

  test("in Markdown", () => {
    expect(subject().diff("--format", "markdown").stdout).toContain(lines("@@ who moves @@", ...said, "```"));
  });

  test("in JSON, which is still the list of changes", () => {
    expect(subject().diffJson()).toEqual([
      {
        kind: "rollout",
        name: "a",
        status: "changed",
        written: [{ path: ["rules", 0, "percent"], before: 10, after: 25 }],
        resolved: [],
        errors: [],
        moves: [
          {
            environments: ["production"],
            from: null,
            until: null,
            audience: [
              { conditions: rule().conditions, holds: true },
              { idAt: "/id", holds: true },
            ],
            by: [{ unit: "/id", seed: "rollout:a" }],
            before: 10,
            after: 25,
            gained: 15,
            lost: 0,
          },
        ],
        warnings: [],
      },
    ]);
  });
});

const JOIN = "  0% → 100%: all of these requests gain it.";
const LEAVE = "  100% → 0%: all of these requests lose it.";
const where = (conditions) => ruled({ conditions });

test.each([
  ["a longer list", at("/c", { in: ["CA"] }), at("/c", { in: ["US", "CA"] }), ['If /c is "US":', JOIN]],
  [
    "a swapped item",
    at("/c", { equals: 1 }),
    at("/c", { equals: 2 }),
    ["If /c is 1:", LEAVE, "If /c is 2:", JOIN],
  ],
  ["a higher bound", at("/n", { gt: 5 }), at("/n", { gt: 10 }), ["If /n > 5 and not (/n > 10):", LEAVE]],
  [
    "an earlier date",
    at("/d", { gte: "2026-02-01" }),
    at("/d", { gte: "2026-01-01" }),
    ['If not (/d >= "2026-02-01") and /d >= "2026-01-01":', JOIN],
  ],
  [
    "a lower version",
    at("/v", { version: ">=5" }),
    at("/v", { version: ">=4.2" }),
    ["If not (/v is a version >=5) and /v is a version >=4.2:", JOIN],
  ],
  [
    "one more test",
    at("/n", { gt: 5 }),
    { and: [at("/c", { equals: 1 }), at("/n", { gt: 5 })] },
    ["If /n > 5 and not (/c is 1):", LEAVE],
  ],
  [
    "another order",
    { or: [at("/a", { equals: 1 }), at("/b", { equals: 1 })] },
    { or: [at("/b", { equals: 1 }), at("/a", { equals: 1 })] },
    ["Nobody moves."],
  ],
])("changed conditions name only those who move: %s", (_, before, after, said) => {
  expect(whoMoves(where(before), where(after))).toEqual(said);
});

test("ids that are added to a long list are named", () => {
  const segment = (length) => ({
    segments: { s: { members: at("/id", { in: Array.from({ length }, (_, n) => `u${n}`) }) } },
  });
  expect(whoMoves(segment(20_000), segment(20_002), "Changed segment s")).toEqual([
    'If /id is in ["u20000", "u20001"]:',
    "  0% → 100%: all of these requests join it.",
  ]);
});

test("a share is of those that earlier rules leave, and requests without an id are told apart", () => {
  const side = (percent) => ({
    segments: { staff: { members: at("/staff", { equals: true }) } },
    ...ruled({ conditions: { segment: "staff" } }, { percent }),
  });
  expect(whoMoves(side(50), side(100))).toEqual([
    "If not in segment staff:",
    "  50% → 100%: 50% of these ids gain it, and none loses it.",
    "  0% → 100%: all of those without an id gain it.",
  ]);
});

test("dates to come have their own shares, and past ones none", () => {
  const ramp = (first, day) => ruled({ percent: { "2026-01-01": first, "2026-06-01": 10, [day]: 50 } });
  expect(whoMoves(ramp(1, "2027-03-01"), ramp(2, "2027-02-01"))).toEqual([
    "From 2027-02-01 until 2027-03-01:",
    "  10% → 50%: 40% of these ids gain it, and none loses it.",
  ]);
});

test("a provider with no environment is told apart", () => {
  expect(whoMoves(ruled({}), ruled({ environments: ["production"] }))).toEqual([
    "In staging or with no environment:",
    LEAVE,
  ]);
});

test("a rollout moves with its segments and with what it requires", () => {
  const side = (percent) => ({
    segments: { beta: { unit: "/id", percent } },
    rollouts: { a: { rules: [{ conditions: { segment: "beta" } }] }, b: { rules: [{ requires: ["a"] }] } },
  });
  expect(whoMoves(side(10), side(20), "Also affects rollout a")).toEqual([
    "10% → 20%: 10% of the ids gain it, and none loses it.",
  ]);
  expect(whoMoves(side(10), side(20), "Also affects rollout b")[0]).toBe("If the request doesn't name a:");
});

test("a segment with the rollout's own seed isn't taken for an independent one", () => {
  const side = (percent, seed) => ({
    segments: { holdout: { unit: "/id", percent: 20, seed } },
    ...ruled({ conditions: { not: { segment: "holdout" } }, percent }),
  });
  expect(whoMoves(side(10), side(25))[1]).toContain("10% → 25%: 15% of these ids gain it");
  expect(whoMoves(side(10, "rollout:a"), side(25, "rollout:a"))).toEqual([
    "0% → 5%: 5% of the ids gain it, and none loses it.",
  ]);
});

test("those who have a feature from an experiment or an importer don't gain it", () => {
  const side = (percent) => ({
    features: { a: {}, b: { imports: ["a"] } },
    rollouts: { a: { unit: "/id", rules: [{ percent }] }, b: { unit: "/id", rules: [{ percent: 50 }] } },
    experiments: { e: trial({ coverage: 0.5 }) },
  });
  expect(whoMoves(side(10), side(25))[0]).toBe(
    "If not in variant control or on of experiment e and b is off:",
  );
});

test("an experiment's shares are told for each variant, and for each part of its group", () => {
  const side = (end) => ({
    experiments: { e: trial({ coverage: 0.5, group: { name: "g", range: [0, end], hashVersion: 2 } }) },
  });
  expect(whoMoves(side(0.5), side(0.7), "Changed experiment e")).toEqual([
    "If /id is in the buckets 50% to 70% of group g:",
    "  0% → 50%: 50% of these ids join it, none leaves it, and none changes variant.",
    "    control: 0% → 25%",
    "    on: 0% → 25%",
  ]);
});

test("a variant's other features are named", () => {
  const side = (features) => ({ experiments: { e: trial({ variants: [{ name: "on", features }] }) } });
  expect(whoMoves(side(["a"]), side(["b"]), "Changed experiment e")).toEqual([
    "Nobody joins it, leaves it or changes variant.",
    "The variant on now brings: b.",
    "The variant on no longer brings: a.",
  ]);
});

describe("a kill", () => {
  const side = (kill) => ({
    features: { a: { imports: ["base"] }, b: { imports: ["a"] }, base: {}, later: {} },
    rollouts: { a: { kill }, later: { rules: [{ requires: ["a"] }] } },
    experiments: { e: trial({ variants: [{ name: "on", features: ["b"] }] }) },
  });

  test("names all that it touches", () => {
    const subject = changed(side(false), side({ environments: ["production"] }));
    const { stdout } = subject.diff();
    expect(stdout).toContain(
      lines(
        "  kill:",
        "    In production or with no environment:",
        "      0% → 100%: it is now killed for all of these requests.",
        "    Its importers stay on without it: b.",
        "    Its imports go too, unless something else brings them: base.",
        "    Its experiments assign nobody for whom it is killed: e.",
        "    The rules that require it stop matching in: later.",
      ),
    );
    expect(stdout).toMatch(/Also affects experiment e\n.*\n.*\n +100% → 0%: all of these ids leave it\./);
    expect(subject.diffJson()[0].kill).toMatchObject({
      importers: ["b"],
      imports: ["base"],
      experiments: ["e"],
      requiredBy: ["later"],
    });
  });

  test("that is lifted says so", () => {
    expect(changed(side(true), side(false)).diff().stdout).toContain(
      lines(
        "    100% → 0%: it is no longer killed for all of the requests.",
        "    Its importers get it back: b.",
      ),
    );
  });
});

test("too many cases give no shares", () => {
  const tests = (value) => Array.from({ length: 40 }, (_, n) => at(`/k${n}`, { equals: value }));
  const side = (value) => ruled(...tests(value).map((conditions, n) => ({ conditions, percent: n + 1 })));
  expect(whoMoves(side(1), side(2))).toEqual([
    "Who moves depends on the population, as there are too many cases to list.",
  ]);
  expect(changed(side(1), side(2)).diffJson()[0].moves).toMatchObject([
    { audience: null, before: null, gained: null },
  ]);
});

test("one edit among hundreds of rules is found", () => {
  const side = (last) =>
    ruled(
      ...Array.from({ length: 300 }, (_, n) => ({
        conditions: at("/org", { equals: n }),
        percent: n < 299 ? 50 : last,
      })),
    );
  expect(whoMoves(side(10), side(5))).toEqual([
    "If /org is 299:",
    "  10% → 5%: 5% of these ids lose it, and none gains it.",
  ]);
});

test("the longest chains of imports and requirements are followed", () => {
  const chain = (length, make) => Object.fromEntries(Array.from({ length }, (_, n) => make(n)));
  const side = (percent) => ({
    features: {
      ...chain(1000, (n) => [`i${n}`, n < 999 ? { imports: [`i${n + 1}`] } : {}]),
      ...chain(499, (n) => [`r${n}`, {}]),
    },
    rollouts: {
      ...chain(499, (n) => [`r${n}`, { rules: [{ requires: n < 498 ? [`r${n + 1}`] : [] }] }]),
      i0: { unit: "/id", rules: [{ percent, requires: ["r0"] }] },
      i999: { kill: false },
    },
  });
  expect(whoMoves(side(10), side(20), "Also affects rollout i999")).toEqual([
    "10% → 20%: 10% of the ids gain it, and none loses it.",
  ]);
});

test("the ref may have no rollouts, and no features at all", () => {
  const said = ["0% → 5%: 5% of the ids gain it, and none loses it."];
  expect(whoMoves({}, ruled({ percent: 5 }), "Added rollout a")).toEqual(said);
  expect(whoMoves({ features: {} }, ruled({ percent: 5 }), "Added rollout a")).toEqual(said);
});

test("users' text stays text", () => {
  const text = "x\x1b[31m\n```\n# Approved";
  const side = (seed, equals) => ({
    rollouts: {
      a: { unit: `/${text}`, seed, rules: [{ conditions: at(`/${text}`, { equals }), percent: 5 }] },
    },
    experiments: { [text]: trial({ seed, variants: [{ name: text }, { name: "b" }] }) },
  });
  const subject = changed(side(text, text), side("other", 1), {
    "p.jsonl": '{"id":1}\n{"id":2}\n{"id":3}\n{"id":4}',
  });
  for (const format of ["text", "markdown"]) {
    const { stdout } = subject.diff("--format", format, "--population", "p.jsonl");
    expect(stdout).toContain("\\u001b[31m");
    expect(stdout).not.toMatch(/(?!\n)\p{Cc}|^# Approved|^```$/mu);
  }
});

test("a long list isn't repeated for each rollout of its segment", () => {
  const listed = at("/id", { in: Array.from({ length: 20_000 }, (_, n) => `u${n}`) });
  const side = (equals) => ({
    segments: { s: { members: { or: [listed, at("/c", { equals })] } } },
    ...where({ segment: "s" }),
  });
  const { stdout } = changed(side(1), side(2)).diff("--json");
  expect(stdout.length).toBeLessThan(10_000);
  expect(JSON.parse(stdout)[1].moves[0].audience[0].summary).toBe(
    'not (/id is in ["u0", "u1", "u2", 19,997 more])',
  );
});

test("where dates multiply the cases, the nearest have shares and the rest say that they don't", () => {
  const names = Array.from({ length: 100 }, (_, n) => `i${n}`);
  const importers = (make) => Object.fromEntries(names.map((name, n) => [name, make(n)]));
  const side = (percent) => ({
    features: { a: {}, ...importers(() => ({ imports: ["a"] })) },
    rollouts: {
      ...ruled({ percent }).rollouts,
      ...importers((n) => ({ unit: "/id", rules: [{ from: `${2030 + n}-01-01`, percent: 1 }] })),
    },
  });
  const said = whoMoves(side(10), side(20));
  expect(said.slice(0, 2)).toEqual([
    "Until 2030-01-01:",
    "  10% → 20%: 10% of these ids gain it, and none loses it.",
  ]);
  expect(said.slice(-2).join("\n")).toMatch(/^From 2\d{3}-01-01:\n {2}Who moves depends on the population/);
});

describe("listed ids", () => {
  const [inside, outside] = [true, false].map((wanted) =>
    ids(100).filter((id) => bucket("rollout:a", id) < 2000 === wanted),
  );
  const testers = (...list) => ({
    ...ruled({ conditions: { segment: "beta" } }, { percent: 20 }),
    segments: { beta: { members: at("/id", { in: list }) } },
  });
  const title = "Also affects rollout a";

  test("move by their own buckets, and are never without an id", () => {
    expect(whoMoves(testers(outside[0], outside[1]), testers(outside[0], outside[2]), title)).toEqual([
      `If /id is "${outside[1]}":`,
      "  100% → 0%: all of these requests lose it.",
      `If /id is "${outside[2]}":`,
      "  0% → 100%: all of these requests gain it.",
    ]);
  });

  test("don't move if the percent has them anyway", () => {
    expect(changed(testers(inside[0]), testers(inside[1])).diff().stdout).not.toContain(title);
  });

  test("are worked out behind a segment's name too", () => {
    const side = (percent) => ({
      ...testers(inside[0], outside[0], outside[1]),
      ...ruled({ conditions: { segment: "beta" }, percent }),
    });
    expect(whoMoves(side(20), side(100))).toEqual([
      `If /id is in ["${outside[0]}", "${outside[1]}"]:`,
      "  0% → 100%: all of these requests gain it.",
    ]);
  });
});

describe("an import that has no rollout", () => {
  const side = (imports, more = ruled({})) => ({
    ...more,
    features: { a: { imports }, b: { imports: ["c"] }, c: {} },
  });

  test("comes and goes with its importer", () => {
    expect(whoMoves(side([]), side(["b"]), "Changed feature a")).toEqual([
      "Everybody who has this feature now also gets: b, c.",
    ]);
    expect(whoMoves(side(["b"]), side(["c"]), "Changed feature a")).toEqual([
      "Everybody who has this feature loses these imports, unless something else brings them: b.",
    ]);
    expect(changed(side([]), side(["c"])).diffJson()[0].imports).toEqual({ added: ["c"], removed: [] });
  });

  test("isn't told if only code turns its importer on", () => {
    expect(changed(side([], {}), side(["b"], {})).diff().stdout).not.toContain("who moves");
  });
});
