import { readFileSync } from "node:fs";
import { createProvider } from "optifold";
import { createProvider as createCoreProvider } from "optifold/core";
import { describe, expect, test } from "vitest";
import { directory } from "../support/files.js";
import { cli } from "../support/processes.js";

// Every later release must open this file, and give these answers. Never make it again: add another.
const bundle = JSON.parse(readFileSync(new URL("../fixtures/bundle-format-2.json", import.meta.url), "utf8"));

const STAFF = { email: "Ada@EXAMPLE.com" };
const BIG = { seats: "12", beta: "TRUE", country: "ca", joined: "2025-12-31T21:59:59Z" };
const FAST = ["fast", "tips"];

describe.each([
  ["optifold", createProvider],
  ["optifold/core", createCoreProvider],
])("%s opens a bundle of format 2", (_, create) => {
  const provider = create(bundle, { environment: "production" });
  const select = (constraints, day = "2029-06-01", names = []) =>
    provider.select(names, { constraints, now: new Date(day), experiments: true });

  test("its revision, options, and a kill of a requested feature", () => {
    expect([bundle.format, provider.revision, provider.warnings]).toEqual([2, "20b0f131e278a126", []]);
    expect([select({}).getOptions("steps"), select(STAFF).getOptions("steps")]).toEqual([4, 2]);
    expect(select({}, undefined, ["wide", "dark"]).features).toEqual(["dark"]);
  });

  test.each([
    [{}, undefined, []],
    [STAFF, undefined, FAST],
    [{ email: "test-1@example.com" }, undefined, []],
    [{ email: "bob+beta@example.org" }, undefined, FAST],
    [{ roles: ["active", "admin"] }, undefined, FAST],
    [{ roles: ["admin"] }, undefined, []],
    [{ roles: "tester" }, undefined, FAST],
    [BIG, undefined, FAST],
    [{ ...BIG, joined: "2025-12-31T22:00:00Z" }, undefined, []],
    [{ ...STAFF, app: "4.1.9" }, undefined, []],
    [{ ...STAFF, app: "4.2" }, undefined, FAST],
    [STAFF, "2031-01-01", ["live"]],
    [STAFF, "2031-01-02", ["fast", "live", "tips"]],
  ])("rules, segments and kills, given %j on %s", (constraints, day, features) => {
    expect(select(constraints, day).features).toEqual(features);
  });

  test.each([
    ["ramp", "2030-01-09", ""],
    ["ramp", "2030-01-10", "u2 u4"],
    ["ramp", "2030-01-20", "u1 u2 u3 u4 u5 u6"],
    ["ramp", "2030-02-01", ""],
    ["held", "2028-06-01", "u1 u3 u4 u5 u6"],
    ["dark", "2027-12-31", ""],
    ["dark", "2028-01-01", "u1 u4"],
    ["dark", "2029-01-01", ""],
  ])("the ids that have %s on %s", (name, day, wanted) => {
    const ids = ["u1", "u2", "u3", "u4", "u5", "u6"];
    expect(ids.filter((id) => select({ id }, day).isEnabled(name)).join(" ")).toBe(wanted);
  });
});

const when = (test) => ({ "a.json": { conditions: { not: { jsonPointer: "/x", ...test } } } });
const experiment = (keys) => ({ "_experiments/e.json": { unit: "/id", variants: [{ name: "v" }], ...keys } });
const group = { name: "g", range: [0, 1] };

test.each([
  ["the first release's tests", 1, when({ gte: "2026-01-01 10:00" })],
  ["the first release's experiments", 1, experiment({ group, conditions: { jsonPointer: "/x", in: [1] } })],
  ["a feature that lies under _rollouts", 1, { "_rollouts/b.json": { options: { b: 1 } } }],
  ["a rollout", 2, { "_rollouts/a.json": { kill: false } }],
  ["a segment", 2, { "_segments/s.json": { percent: 100 } }],
  ["declared constraints", 2, { "_constraints.json": { "/x": "text" } }],
  ...["startsWith", "endsWith", "contains"].map((name) => [name, 2, when({ [name]: "a" })]),
  ...["hasAny", "hasAll"].map((name) => [name, 2, when({ [name]: ["a"] })]),
  ["version", 2, when({ version: ">5" })],
  ["ignoreCase", 2, when({ equals: "a", ignoreCase: true })],
  ["a date with a short offset", 2, when({ lt: "2026-01-01T10:00+02" })],
  ["a new test in an experiment", 2, experiment({ conditions: { jsonPointer: "/x", contains: "a" } })],
  ["an experiment's environments", 2, experiment({ environments: ["live"] })],
  ["an experiment's start", 2, experiment({ from: "2026-01-01" })],
  ["an experiment's end", 2, experiment({ until: "2026-01-01" })],
  ["a group's hashVersion", 2, experiment({ group: { ...group, hashVersion: 2 } })],
])("content with %s has format %i", (_, format, files) => {
  const root = directory({ "a.json": {}, "_defaults.live.json": {}, ...files });
  const { status, stdout, stderr } = cli(["bundle", "--dir", root]);
  expect([status, JSON.parse(stdout).format]).toEqual([0, format]);
  expect(stderr.includes("Upgrade optifold in every reader first.")).toBe(format === 2);
});
