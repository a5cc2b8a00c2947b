import { FlagdCore } from "@openfeature/flagd-core";
import { OpenFeature } from "@openfeature/server-sdk";
import { featuresFromFlags } from "optifold/openfeature";
import { afterEach, describe, expect, test } from "vitest";
import { rejectionOf } from "../support/errors.js";

function flag(variants, defaultVariant, rest) {
  return { state: "ENABLED", variants, defaultVariant, ...rest };
}

const SWITCH = { on: true, off: false };
const FLAGS = {
  on: flag(SWITCH, "on"),
  off: flag(SWITCH, "off"),
  disabled: flag(SWITCH, "on", { state: "DISABLED" }),
  staff: flag(SWITCH, "off", {
    targeting: { if: [{ ends_with: [{ var: "email" }, "@example.com"] }, "on"] },
  }),
  theme: flag({ night: "dark", day: "light" }, "night"),
  retired: flag({ night: "dark" }, "night", { state: "DISABLED" }),
  inherited: flag({ toString: "constructor" }, "toString"),
  split: flag({ a: "a", b: "b" }, "a", {
    targeting: {
      fractional: [
        ["a", 50],
        ["b", 50],
      ],
    },
  }),
};

/** A client of flagd's engine. `changes` replace parts of its OpenFeature provider. */
async function flagd(changes) {
  const core = new FlagdCore();
  core.setConfigurations(JSON.stringify({ flags: FLAGS }));
  await OpenFeature.setProviderAndWait({
    metadata: { name: "flagd" },
    resolveBooleanEvaluation: async (...args) => core.resolveBooleanEvaluation(...args),
    resolveStringEvaluation: async (...args) => core.resolveStringEvaluation(...args),
    ...changes,
  }).catch(() => {});
  return OpenFeature.getClient();
}

afterEach(() => OpenFeature.clearProviders());

test.each([
  ["a flag that is on", { on: "a" }, ["a"]],
  ["a list for a flag that is on", { on: ["a", "b"] }, ["a", "b"]],
  ["a flag that is off, disabled or missing", { off: "a", disabled: "b", missing: "c" }, []],
  ["a string flag's value", { theme: { dark: ["a", "b"], light: "c" } }, ["a", "b"]],
  ["a string flag's variant", { theme: { night: "a", day: "b" } }, ["a"]],
  ["both, where the value wins", { theme: { night: "a", dark: "b" } }, ["b"]],
  ["a value that isn't mapped", { theme: { light: "a" }, inherited: { other: "b" } }, []],
  [
    "a string flag that is disabled or missing",
    { retired: { "": "a", dark: "b" }, missing: { "": "c" } },
    [],
  ],
  ["flags of the other type", { theme: "a", on: { true: "b", on: "c" } }, []],
  ["no flags", {}, []],
])("%s", async (_, mapping, expected) => {
  expect(await featuresFromFlags(await flagd(), mapping)).toEqual(expected);
});

test("the context reaches flagd's targeting", async () => {
  const client = await flagd();
  const mapping = { staff: "internal", split: { a: "a", b: "b" } };
  const seen = new Set();
  for (let n = 0; n < 20; n++) {
    const context = { targetingKey: `user-${n}`, email: n % 2 ? "ada@example.com" : "ada@example.org" };
    const side = await client.getStringValue("split", "", context);
    expect(await featuresFromFlags(client, mapping, context)).toEqual(n % 2 ? ["internal", side] : [side]);
    seen.add(side);
  }
  expect(seen).toEqual(new Set(["a", "b"]));
});

test("features come in the order of the mapping, whichever flag answers first", async () => {
  const slow = () => new Promise((resolve) => setTimeout(resolve, 10, { value: true }));
  const client = await flagd({ resolveBooleanEvaluation: slow });
  expect(await featuresFromFlags(client, { on: "first", theme: { dark: "second" } })).toEqual([
    "first",
    "second",
  ]);
});

describe("a flag service that fails enables nothing", () => {
  const mapping = { on: "a", theme: { dark: "b", "": "c" } };
  const fail = async () => {
    throw new Error("The service is down.");
  };
  const failWith = (value) => async () => ({ value, errorCode: "GENERAL" });

  test.each([
    ["it throws", { resolveBooleanEvaluation: fail, resolveStringEvaluation: fail }],
    [
      "it gives values with an error",
      { resolveBooleanEvaluation: failWith(true), resolveStringEvaluation: failWith("dark") },
    ],
    ["a hook throws", { hooks: [{ after: fail }] }],
    [
      "it failed to start, for good",
      { initialize: () => Promise.reject(Object.assign(new Error("No key."), { code: "PROVIDER_FATAL" })) },
    ],
  ])("%s", async (_, changes) => {
    expect(await featuresFromFlags(await flagd(changes), mapping)).toEqual([]);
  });

  test("none is set up", async () => {
    expect(await featuresFromFlags(OpenFeature.getClient(), mapping)).toEqual([]);
  });

  test("one failing flag leaves the others", async () => {
    expect(await featuresFromFlags(await flagd({ resolveBooleanEvaluation: fail }), mapping)).toEqual(["b"]);
  });
});

test.each([
  ["OpenFeature in place of a client", OpenFeature, {}, "takes an OpenFeature client"],
  ["no mapping", OpenFeature.getClient(), undefined, "must be an object"],
  ["a flag mapped to true", OpenFeature.getClient(), { on: true }, 'the flag "on" must name features'],
  [
    "a value mapped to a number",
    OpenFeature.getClient(),
    { a: { b: [1] } },
    'the flag "a" must name features',
  ],
])("%s is an error, not an outage", async (_, client, mapping, message) => {
  expect(await rejectionOf(featuresFromFlags(client, mapping))).toMatchObject({
    code: "INVALID_SETTINGS",
    message: expect.stringContaining(message),
  });
});
