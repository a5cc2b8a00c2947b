import { join } from "node:path";
import { expect, test } from "vitest";
import { lines, project } from "../support/project.js";

const TEXT = {
  $type: "Optify.ConfigurableString",
  base: { liquid: "Hi {{ who }}" },
  arguments: { who: "you" },
};

const FILES = {
  ".optify/config.json": { areConfigurableValuesEnabled: true },
  "a.json": {
    metadata: { aliases: ["first"], owners: "ann", details: { n: 1 } },
    options: { k: { a: 1, v: "a" } },
  },
  "b.json": { imports: ["a"], conditions: { jsonPointer: "/on", equals: true }, options: { k: { v: "b" } } },
  "text.json": { options: { text: TEXT } },
};

const prefs = (preferences) => ["--prefs", JSON.stringify(preferences)];

test.each([
  [["get-options", "-k", "k", "-f", "b", "first"], { v: "a", a: 1 }],
  [["get-options", "--features", "first", "--features", "b", "--key", "k"], { a: 1, v: "b" }],
  [["get-all-options"], {}],
  [
    ["get-all-options", "-f", "a", "b", ...prefs({ constraints: { constraints: {} } })],
    { k: { a: 1, v: "a" } },
  ],
  [["get-all-options", "-f", "a", "--preferences", '{"overrides":{"k":{"a":2}}}'], { k: { a: 2, v: "a" } }],
  [["get-options", "-k", "text", "-f", "text"], TEXT],
  [
    ["get-options", "-k", "text", "-f", "text", ...prefs({ are_configurable_values_enabled: true })],
    "Hi you",
  ],
  [
    ["get-all-options", "-f", "text", ...prefs({ are_configurable_strings_enabled: true })],
    { text: "Hi you" },
  ],
])("%j prints one line of JSON", (args, expected) => {
  expect(project(FILES).run(...args)).toEqual({
    status: 0,
    stdout: lines(JSON.stringify(expected)),
    stderr: "",
  });
});

test.each([
  [["-k", "text", "-f", "a"], `The selected features don't set the key "text".`],
  [["-k", "k", "-f", "first", ...prefs({ skip_feature_name_conversion: true })], 'no feature named "first"'],
])("get-options %j fails as in Optify", (args, message) => {
  const result = project(FILES).run("get-options", ...args);
  expect(result).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
});

test("list-features has Optify's metadata, with null where there is none", () => {
  const { run, root } = project(FILES);
  const { stdout } = run("list-features");
  const bare = (name) => {
    const path = join(root, "features", `${name}.json`);
    return { name, aliases: null, dependents: null, details: null, owners: null, path };
  };
  expect(stdout).toMatch(/^.+\n$/);
  expect(JSON.parse(stdout)).toEqual([
    { ...bare("a"), aliases: ["first"], dependents: ["b"], details: { n: 1 }, owners: "ann" },
    bare("b"),
    bare("text"),
  ]);
});
