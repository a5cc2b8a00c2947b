import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";
import { refusal } from "../support/loading.js";

const FILES = {
  ".optify/config.json": { schemaPath: "./schemas/../schema.json" },
  "schema.json": { properties: { options: { $ref: "schemas/options.json" } } },
  "schemas/options.json": { properties: { k: { type: "number" } } },
  "team/schema.json": { options: { k: 1 } },
};

test("a schema in the directory, and those it refers to, are not features", () => {
  const provider = loadProviderSync(directory(FILES));
  expect(provider.getOptions("k", ["team/schema"])).toBe(1);
  for (const name of ["schema", "schemas/options"])
    expect(errorOf(() => provider.getOptions("k", [name])).code).toBe("UNKNOWN_FEATURE");
});

test("such a schema still checks the features", () => {
  expect(refusal({ ...FILES, "a.yaml": "options: { k: x }" })).toEqual([
    expect.stringMatching(/^a.yaml:1:.*number/),
  ]);
});

test("a feature that the schema refers to stays a feature", () => {
  const files = {
    ...FILES,
    "schemas/options.json": { $ref: "../a.json#/metadata/shape" },
    "a.json": { metadata: { shape: { type: "object" } }, options: { k: 2 } },
  };
  expect(loadProviderSync(directory(files)).getOptions("k", ["a"])).toBe(2);
});
