import { readFileSync } from "node:fs";
import { createProvider } from "optifold";
import { createProvider as createCoreProvider } from "optifold/core";
import { describe, expect, test } from "vitest";

// Version 0.1.0 wrote this file, and every later release must open it. Never make it again: add another.
const bundle = JSON.parse(readFileSync(new URL("../fixtures/bundle-format-1.json", import.meta.url), "utf8"));

describe.each([
  ["optifold", createProvider],
  ["optifold/core", createCoreProvider],
])("%s opens a bundle of format 1", (_, create) => {
  const open = (settings) => create(bundle, { placeholders: true, ...settings });

  test("its revision, features and metadata", () => {
    const provider = open();
    expect([provider.revision, provider.warnings]).toEqual(["c321ab449a653d11", []]);
    expect(provider.features().map(({ name }) => name)).toEqual(["empty", "markers", "mobile", "team/v1.2"]);
    expect(provider.feature("v")).toMatchObject({
      owners: ["a@example.com"],
      details: { ticket: 7 },
      bestBeforeDate: "2027-06-30",
      isPersistent: true,
      imports: ["markers"],
      path: "team/v1.2.json5",
    });
  });

  test("the defaults of both directories, each under its own settings", () => {
    const limits = { most: 10, least: -1.5e-7 };
    expect(open().getAllOptions(["empty"])).toEqual({
      shop: { 1: "first", 2: "second", name: "Café 😀", tags: ["a"], limits, open: true, note: null },
      slots: "Hello World!",
      letter: "Dear reader (READER). Bye {{ as written }}\n",
      steps: ["pick", "pay"],
      filled: "10 at home ${NOBODY_SUPPLIES_THIS}",
      plain: { template: "<<a>>", values: { a: 1 } },
    });
    expect(open({ environment: "staging" }).getOptions("shop", []).open).toBe(false);
  });

  test("a feature with partial overrides, and an import of markers from the other directory", () => {
    const provider = open({ placeholders: { resolvers: [{ REGION: "sea" }] } });
    expect(provider.getAllOptions(["V"])).toEqual({
      shop: { 1: "first", 2: "second", name: "Café 😀", tags: ["a", "b"], limits: { most: 99 }, open: true },
      slots: "Hello Team!",
      letter: "Dear team (TEAM). Bye {{ as written }}\n",
      steps: ["pick"],
      filled: "99 at sea ${NOBODY_SUPPLIES_THIS}",
      plain: { template: "<<a>>", values: { a: 1 } },
    });
  });

  test.each([
    [{}, ["mobile"]],
    [{ age: 17, staff: true }, ["mobile"]],
    [{ age: 17 }, []],
    [{ client: "ios" }, []],
    [{ version: "2.0.9" }, []],
    [{ country: "FR" }, []],
  ])("conditions, given %j", (change, features) => {
    const constraints = { client: "Android 15", version: "2.1.0", age: 18, ...change };
    expect(open().select(["mobile"], { constraints }).features).toEqual(features);
  });

  test("an experiment", () => {
    const assigned = (id) => open().select([], { constraints: { id }, experiments: true });
    // With the seed "exp" these fall into the buckets 0.3004, 0.6186 and 0.7506.
    expect(assigned("user-1").assignments).toEqual([]);
    expect(assigned(123).assignments).toEqual([{ experiment: "checkout", variant: "new" }]);
    expect(assigned("😀").features).toEqual(["markers"]);
  });
});
