import { join } from "node:path";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { directory } from "../support/files.js";
import { load, refusal } from "../support/loading.js";

const OPTIFY = "https://raw.githubusercontent.com/juharris/optify/refs/heads/main/schemas/feature_file.json";
const DRAFT_7 = "http://json-schema.org/draft-07/schema#";
const DRAFT_2020 = "https://json-schema.org/draft/2020-12/schema";

const forKey = (k, rest) => ({ ...rest, properties: { options: { properties: { k } } } });
const filesWith = (schema, k, others) => ({
  ".optify/config.json": { schemaPath: ".optify/schema.json", areConfigurableValuesEnabled: true },
  ".optify/schema.json": schema,
  "a.yaml": `options:\n  k: ${JSON.stringify(k)}`,
  ...others,
});
const NUMBER = {
  ".optify/parts/one.json": { $ref: "../two.yaml#/definitions/n" },
  ".optify/two.yaml": "definitions: { n: { type: number } }",
};

test.each([
  ["draft-07", forKey({ items: [{ type: "number" }] }, { $schema: DRAFT_7 }), [1], ["x"]],
  ["2020-12", forKey({ prefixItems: [{ type: "number" }] }, { $schema: DRAFT_2020 }), [1], ["x"]],
  ["2020-12, undeclared", forKey({ prefixItems: [{ type: "number" }] }), [1], ["x"]],
  ["unknown keywords", forKey({ type: "number", markdownDescription: "x", format: "odd" }), 1, "x"],
  ["a format", forKey({ format: "email" }), "a@example.com", "a"],
  ["relative $refs", forKey({ $ref: "parts/one.json" }), 1, "x"],
  [
    "$refs under a web $id",
    forKey({ $ref: "parts/one.json" }, { $id: "https://example.com/a/s.json#" }),
    1,
    "x",
  ],
  ["$refs under a relative $id", forKey({ $ref: "parts/one.json" }, { $id: "schema.json" }), 1, "x"],
  ["Optify's schema", forKey({ type: "number" }, { allOf: [{ $ref: OPTIFY }] }), 1, "x"],
  ["the same in 2020-12", forKey({ type: "number" }, { $schema: DRAFT_2020, $ref: OPTIFY }), 1, "x"],
])("a schema with %s tells good from bad", (_, schema, good, bad) => {
  expect(load(filesWith(schema, good, NUMBER)).getOptions("k", ["a"])).toEqual(good);
  expect(refusal(filesWith(schema, bad, NUMBER))).toEqual([
    expect.stringMatching(/^a.yaml:2:\d+: options.k(\[0\])? must /),
  ]);
});

test.each([
  ["metadata", [{ aliases: ["A"], other: 1 }], { aliases: "A" }],
  ["imports", [["a"]], "a"],
  ["conditions", [{ not: { jsonPointer: "/a", equals: 1 } }], { nor: [] }],
  ["condition", [{ and: [] }], { and: 1 }],
  ["jsonPointer", ["/a"], 1],
  ["options", [{ a: 1 }], []],
  [
    "configurableString",
    ["text", null, { arguments: { a: "b" } }, { $type: "Optify.ConfigurableString", base: { liquid: "x" } }],
    { bass: "x" },
  ],
  ["configurableStringReplacementValue", ["text", null, { liquid: "x" }, { file: "x" }], { fiel: "x" }],
  [
    "configurableList",
    [[1], null, { a: null }, { $type: "Optify.ConfigurableList", a: { $value: 1 } }],
    { a: 1 },
  ],
  ["configurableListItem", [null, { $order: 1 }, { $value: 1 }], { $order: "1" }],
])("Optify's address has the definition %s", (name, goods, bad) => {
  const schema = forKey({ items: { $ref: `${OPTIFY}#/definitions/${name}` } });
  expect(load(filesWith(schema, goods)).warnings).toEqual([]);
  expect(refusal(filesWith(schema, [bad]))).toEqual([expect.stringMatching(/^a.yaml:2:\d+: options.k\[0\]/)]);
});

test("each file is checked as written, the defaults too, but not experiments", () => {
  const others = {
    "_defaults.yaml": "options: {}",
    "b.yaml": "imports: [c]",
    "c.yaml": "metadata: { owners: team }",
    "broken.json": "{,}",
    "_experiments/e.yaml": "unit: /id\nvariants: [{ name: all, weight: 1 }]",
  };
  expect(refusal(filesWith({ required: ["metadata"] }, 1, others))).toEqual([
    "_defaults.yaml:1:1: metadata is required.",
    "a.yaml:1:1: metadata is required.",
    "b.yaml:1:1: metadata is required.",
    expect.stringMatching(/^broken.json:1:2: This isn't valid JSON/),
  ]);
});

test("the schemaPath setting replaces the directory's", () => {
  const schemaPath = join(directory({ "s.json": forKey({ type: "string" }) }), "s.json");
  const schema = forKey({ type: "number" });
  expect(load(filesWith(schema, "x"), { schemaPath }).getOptions("k", ["a"])).toBe("x");
  expect(refusal(filesWith(schema, 1), { schemaPath })).toEqual([
    "a.yaml:2:3: options.k must be of type string, not a number.",
  ]);
});

test("a directory's schema says nothing about another directory", () => {
  const strict = directory(filesWith(forKey({ type: "number" }), 1));
  const free = directory({ "b.yaml": "options: { k: text }" });
  expect(loadProviderSync([strict, free]).getOptions("k", ["b"])).toBe("text");
});

test.each([
  [{ $ref: "https://schemas.invalid/other.json" }, /schema.json: .*schemas are never fetched/],
  [{ $ref: "gone.json" }, /gone.json: The file doesn't exist/],
  [{ $ref: "#/definitions/gone" }, /schema.json: The schema isn't valid: .*gone/],
  [{ type: "text" }, /schema.json: The schema isn't valid/],
  [{ $async: true, required: ["metadata"] }, /schema.json: The schema isn't valid: .*\$async/],
  ["{,}", /schema.json:1:2: This isn't valid JSON/],
])("the schema %j is refused", (schema, reason) => {
  expect(refusal(filesWith(schema, 1))).toEqual([expect.stringMatching(reason)]);
});
