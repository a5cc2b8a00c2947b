import { loadProviderSync } from "optifold";
import { describe, expect, test } from "vitest";
import { lines, project } from "../support/project.js";
import { fc } from "../support/seeded.js";

const NOW = "2030-01-01";
const [PAST, FUTURE] = ["2029-01-01", "2031-01-01"];
const STAFF = { jsonPointer: "/staff", equals: true };
const ENVIRONMENTS = { "_defaults.production.json": {}, "_defaults.staging.json": {} };
const EXPIRED = { metadata: { bestBeforeDate: PAST } };

function statusesOf(files, code = "", ...args) {
  const { features } = project(files, { "app.js": code }).json("usage", "--now", NOW, ...args);
  return Object.fromEntries(features.map(({ name, status }) => [name, status]));
}

/** A feature for each rollout, under the same name. */
function withRollouts(rollouts) {
  return Object.fromEntries(
    Object.entries(rollouts).flatMap(([name, rollout]) => [
      [`${name}.json`, {}],
      [`_rollouts/${name}.json`, { unit: "/id", ...rollout }],
    ]),
  );
}

const allAre = (status, named) => Object.fromEntries(Object.keys(named).map((name) => [name, status]));
const experiment = (features, more) => ({
  unit: "/id",
  variants: [{ name: "control" }, { name: "treatment", features }],
  ...more,
});

describe("the status", () => {
  test("is the first that applies", () => {
    const files = {
      "persistent.json": { metadata: { isPersistent: true } },
      "unused.json": EXPIRED,
      ...withRollouts({ finished: { rules: [{}] } }),
      "finished.json": EXPIRED,
      "expired.json": EXPIRED,
      "live.json": { metadata: { bestBeforeDate: NOW } },
    };
    const statuses = statusesOf(files, "use('expired', 'live')");
    expect(Object.values(statuses)).toEqual(["expired", "finished", "live", "persistent", "unused"]);
    expect(Object.keys(statuses)).toEqual(Object.values(statuses));
  });

  test.each([
    [
      "finished",
      {
        all: { rules: [{ percent: 100 }], kill: false },
        ramped: { rules: [{ percent: { "2028-01-01": 5, [PAST]: 100 } }] },
        staffFirst: { rules: [{ conditions: STAFF }, {}] },
        everywhere: { rules: [{ environments: ["Production"] }, { environments: ["staging"], from: PAST }] },
        endedExclusion: { rules: [{ until: PAST, percent: 0 }, {}], kill: { until: PAST } },
        shadowedExclusion: { rules: [{}, { percent: 0 }] },
        requiresFinished: { rules: [{ requires: ["all"] }] },
      },
    ],
    [
      "live",
      {
        nearly: { rules: [{ percent: 99.99 }] },
        ramping: { rules: [{ percent: { [PAST]: 0, [FUTURE]: 100 } }] },
        rampingDown: { rules: [{ percent: { [PAST]: 100, [FUTURE]: 0 } }] },
        starting: { rules: [{ from: FUTURE }] },
        ending: { rules: [{ until: FUTURE }] },
        staff: { rules: [{ conditions: STAFF }] },
        notStaff: { rules: [{ conditions: STAFF, percent: 0 }, {}] },
        production: { rules: [{ environments: ["production"] }] },
        afterPause: { rules: [{ until: FUTURE, percent: 0 }, {}] },
        killed: { rules: [{}], kill: true },
        killedLater: { rules: [{}], kill: { from: FUTURE, environments: ["staging"] } },
        requiresLive: { rules: [{ requires: ["staff"] }] },
      },
    ],
    [
      "unused",
      {
        zero: { rules: [{ percent: 0 }] },
        ended: { rules: [{ until: NOW }] },
        rampedDown: { rules: [{ percent: { "2028-01-01": 100, [PAST]: 0 } }] },
        endsBeforeItsRamp: { rules: [{ until: FUTURE, percent: { [FUTURE]: 100 } }] },
        shadowed: { rules: [{ percent: 0 }, { conditions: STAFF }] },
        killOnly: { kill: true },
        requiresUnused: { rules: [{ requires: ["zero"] }] },
      },
    ],
  ])("is %s by these rollouts, whichever environment is given", (status, rollouts) => {
    const files = { ...ENVIRONMENTS, ...withRollouts(rollouts) };
    expect(statusesOf(files)).toEqual(allAre(status, rollouts));
    expect(statusesOf(files, "", "--environment", "production")).toEqual(allAre(status, rollouts));
  });

  test("isn't finished while its own conditions or an experiment leave somebody out", () => {
    const all = { rules: [{}] };
    const files = {
      ...withRollouts({ conditional: all, tested: all, wasTested: all }),
      "conditional.json": { conditions: STAFF },
      "_experiments/now.json": experiment(["tested"]),
      "_experiments/then.json": experiment(["wasTested"], { until: PAST }),
    };
    expect(statusesOf(files)).toEqual({ conditional: "live", tested: "live", wasTested: "finished" });
  });

  test("follows imports from what is in use, and experiments that can still assign", () => {
    const live = {
      named: { imports: ["middle"] },
      middle: { imports: ["deep"] },
      deep: {},
      inStaging: {},
      underKept: {},
      assigned: { imports: ["underAssigned"] },
      underAssigned: {},
    };
    const unused = { orphan: { imports: ["underOrphan"] }, underOrphan: {}, ended: {}, paused: {} };
    const files = {
      ...Object.fromEntries(
        Object.entries({ ...live, ...unused }).map(([name, file]) => [`${name}.json`, file]),
      ),
      "kept.json": { imports: ["underKept"] },
      "_defaults.staging.json": { imports: ["inStaging"] },
      "_experiments/soon.json": experiment(["assigned"], { from: FUTURE }),
      "_experiments/ended.json": experiment(["ended"], { until: PAST }),
      "_experiments/paused.json": experiment(["paused"], { coverage: 0 }),
    };
    expect(statusesOf(files, '"named"', "--keep", "kept")).toEqual({
      ...allAre("live", live),
      ...allAre("unused", unused),
      kept: "persistent",
    });
  });

  test("is never unused while code names the feature, since removing it would break that code", () => {
    const files = withRollouts({ off: { kill: true }, on: { rules: [{ requires: ["named"] }] } });
    expect(statusesOf({ ...files, "named.json": {} }, '["off", "named"]')).toEqual({
      named: "live",
      off: "live",
      on: "live",
    });
  });

  test("agrees with what providers give, for random rules", () => {
    const dates = ["2028-01-01", PAST, FUTURE, "2032-01-01"];
    const share = fc.constantFrom(0, 50, 100, 100);
    const rule = fc.record(
      {
        environments: fc.subarray(["production", "staging"], { minLength: 1 }),
        from: fc.constantFrom(dates[0], dates[2]),
        until: fc.constantFrom(dates[1], dates[3]),
        conditions: fc.constant(STAFF),
        percent: fc.oneof(share, fc.dictionary(fc.constantFrom(...dates), share, { minKeys: 1, maxKeys: 2 })),
      },
      { requiredKeys: [] },
    );
    const sound = rule.filter(({ from, until }) => !(from > until));
    const samples = fc.sample(fc.array(sound, { minLength: 1, maxLength: 4 }), 300);
    const rollouts = Object.fromEntries(samples.map((rules, index) => [`f${index}`, { rules }]));
    const { root, json } = project({ ...ENVIRONMENTS, ...withRollouts(rollouts) });
    const selectionsIn = (environment) => {
      const provider = loadProviderSync(`${root}/features`, { environment });
      return [NOW, FUTURE, dates[3]].flatMap((date) =>
        Array.from({ length: 40 }, (_, id) =>
          provider.select([], { now: new Date(date), constraints: { id, staff: id % 2 === 0 } }),
        ),
      );
    };
    const declared = ["production", "staging"].flatMap(selectionsIn);
    const all = [...declared, ...selectionsIn(undefined)];
    const { features } = json("usage", "--now", NOW);
    for (const { name, status } of features) {
      const isOn = (selection) => selection.isEnabled(name);
      const expected = declared.every(isOn) ? "finished" : all.some(isOn) ? "live" : "unused";
      expect(status, JSON.stringify(rollouts[name])).toBe(expected);
    }
    expect(new Set(features.map(({ status }) => status)).size).toBe(3);
  });
});

describe("--keep", () => {
  const files = {
    "tenant/acme.json": {},
    "tenant/eu/Émile.json": {},
    "v1.0.json": { metadata: { aliases: ["old"] } },
    "v1x0.json": {},
  };

  test.each([
    [["tenant/*"], ["tenant/acme"]],
    [["TENANT/**"], ["tenant/acme", "tenant/eu/Émile"]],
    [["**/é*"], ["tenant/eu/Émile"]],
    [["v1.0"], ["v1.0"]],
    [["v1?0"], ["v1.0", "v1x0"]],
    [["{old,*/acme}"], ["tenant/acme", "v1.0"]],
    [
      ["old", "*x0"],
      ["v1.0", "v1x0"],
    ],
  ])("%j keeps %j", (globs, kept) => {
    const statuses = statusesOf(files, "", ...globs.flatMap((glob) => ["--keep", glob]));
    expect(Object.keys(statuses).filter((name) => statuses[name] === "persistent")).toEqual(kept);
  });

  test("warns of a glob that matches nothing", () => {
    const { status, stderr } = project(files).run("usage", "--keep", "tenants/[(*");
    expect(status).toBe(0);
    expect(stderr).toContain('warning: --keep "tenants/[(*" matches no feature.');
  });
});

test.each([
  ["unused", { "b.json": {} }, 1],
  ["finished", withRollouts({ a: { rules: [{}] } }), 1],
  ["expired", { "a.json": { metadata: { bestBeforeDate: "2001-01-01" } } }, 1],
  ["persistent", { "b.json": { metadata: { isPersistent: true } } }, 0],
  ["live", { "a.json": { options: { unread: 1 } }, "_segments/idle.json": { members: STAFF } }, 0],
])("--strict, with a feature that is %s", (_, files, status) => {
  const { run } = project(files, { "app.js": '"a"' });
  expect(run("usage", "--strict").status).toBe(status);
  expect(run("usage", "--strict", "--json").status).toBe(status);
  expect(run("usage").status).toBe(0);
});

test("unusedSegments are those that only unused segments name, if anything does", () => {
  const { json } = project({
    ...withRollouts({ a: { kill: { conditions: { not: { segment: "Outer" } } } } }),
    "_segments/outer.json": { members: { segment: "inner" } },
    "_segments/inner.json": { members: STAFF },
    "_segments/idle.json": { members: { segment: "below-idle" } },
    "_segments/below-idle.json": { members: STAFF },
  });
  expect(json("usage").unusedSegments).toEqual(["below-idle", "idle"]);
});

test("unusedKeys are those that neither code nor a placeholder of a used key leads to", () => {
  const keys = [
    "whole",
    "dotted",
    "indexed",
    "pointed",
    "joined",
    "a.b",
    "db",
    "host",
    "prose",
    "dot",
    "far",
  ];
  const options = {
    ...Object.fromEntries(keys.map((key) => [key, 1])),
    whole: { urls: ["${db:url}", "${}"] },
    db: "${env:DB || property:host}",
    idle: "${far:x}",
  };
  const { json } = project(
    { "_defaults.json": { options }, "_defaults.staging.json": { options: { staged: 1, debug: 1 } } },
    {
      "app.js": `"Whole", 'dotted.fast', "indexed[0]", "/pointed/x", "joined." + x, "a.b.c", "Prose. Yes", "debug"`,
    },
  );
  expect(json("usage").unusedKeys).toEqual(["dot", "far", "idle", "prose", "staged"]);
});

describe("the output", () => {
  const UNSEEN =
    "Names built at run time can't be seen, nor can names without quotes. Protect such features with --keep.";
  const files = {
    "a.json": { options: { read: 1, unread: 1 } },
    "b.json": {},
    "_segments/idle.json": { members: STAFF },
  };

  test("as text has a table, the findings, and the limits of the search", () => {
    const { run } = project(files, { "app.js": `"read"\n${'"a"\n'.repeat(5)}` });
    const stdout = lines(
      "FEATURE  STATUS  NAMED IN",
      "a        live    app.js:2, app.js:3, app.js:4 and 2 more",
      "b        unused",
      "",
      "1 unused feature: can't be turned on by any code, import, experiment or rule.",
      "Segments that nothing uses: idle",
      "Option keys that no code names: unread",
      "  Code that calls getAllOptions may read them all the same.",
      "",
      "Searched 1 file.",
      UNSEEN,
    );
    expect(run("usage")).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("as JSON has the limits on stderr", () => {
    const { stdout, stderr } = project(files, { "src/app.js": '"read", "a"' }).run("usage", "--json");
    expect(JSON.parse(stdout)).toEqual({
      features: [
        { name: "a", status: "live", references: [{ file: "src/app.js", line: 1 }] },
        { name: "b", status: "unused", references: [] },
      ],
      unusedSegments: ["idle"],
      unusedKeys: ["unread"],
    });
    expect(stderr).toBe(lines("note: Searched 1 file.", `note: ${UNSEEN}`));
  });

  test("shows a terminal's escapes, and doesn't obey them", () => {
    const red = "\x1b[31m";
    const { stdout, stderr } = project(
      { [`${red}.json`]: { options: { [`k${red}`]: 1 } }, [`_segments/${red}.json`]: { members: STAFF } },
      { [`${red}.js`]: `"${red}"`, [`${red}.png`]: "\0" },
    ).run("usage", "--keep", `no${red}`);
    expect((stdout + stderr).split("\\u001b[31m")).toHaveLength(7);
    expect(stdout + stderr).not.toContain("\x1b");
  });
});
