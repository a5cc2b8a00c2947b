import { createProvider } from "optifold";
import { describe, expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { load, refusal } from "../support/loading.js";

describe("names and aliases", () => {
  test.each([
    ["Team/Fast", "team/FAST"],
    ["caf\u00e9", "CAFE\u0301"],
    ["cafe\u0301", "caf\u00e9"],
    ["οδος", "ΟΔΟΣ"],
    ["constructor", "Constructor"],
  ])("%s is found as %s, as a name or as an alias", (name, spelling) => {
    const byName = load({ [`${name}.yaml`]: "" });
    expect(byName.select([spelling]).features).toEqual([name.normalize("NFC")]);
    const byAlias = createProvider({ features: { x: { metadata: { aliases: [name] } } } });
    expect(byAlias.select([spelling]).features).toEqual(["x"]);
  });

  test.each([
    [{ "a.json": "", "a.yaml": "" }, 'a.yaml:1:1: The name "a" is already taken by a.json.'],
    [{ "A.json": "", "a.yaml": "" }, 'a.yaml:1:1: The name "a" is already taken by A.json.'],
    [
      { "a.yaml": "metadata: { aliases: [B] }", "b.yaml": "" },
      'a.yaml:1:23: The alias "B" is already taken by b.yaml.',
    ],
    [
      { "a.yaml": "metadata: { aliases: [\u00e9] }", "b.yaml": "metadata: { aliases: [E\u0301] }" },
      'b.yaml:1:23: The alias "E\u0301" is already taken by a.yaml.',
    ],
  ])("a clash in %j names both files", (files, line) => {
    expect(refusal(files)).toEqual([expect.stringContaining(line)]);
  });

  test("a feature may repeat its own name among its aliases", () => {
    expect(load({ "a.yaml": "metadata: { aliases: [A, a] }" }).select(["A"]).features).toEqual(["a"]);
  });

  test("option keys are never split or re-cased", () => {
    const options = { "a.b": { "C:d": 1 }, Key: 2, key: 3 };
    expect(load({ "x.json": { options } }).getAllOptions(["x"])).toEqual(options);
  });
});

describe("imports", () => {
  const tracing = (graph) => {
    const features = Object.entries(graph).map(([name, imports]) => [
      name,
      { imports: [...imports], options: { order: { $append: [name] } } },
    ]);
    return createProvider({ features: Object.fromEntries(features) });
  };

  test.each([
    [{ a: "bc", b: "d", c: "", d: "" }, "a", "dbca"],
    [{ a: "bc", b: "d", c: "d", d: "" }, "a", "bdca"],
    [{ a: "", b: "" }, "aba", "ba"],
    [{ a: "b", b: "" }, "ab", "ab"],
    [{ a: "b", b: "" }, "ba", "ba"],
    [{ a: "c", b: "c", c: "" }, "ab", "acb"],
    [{ a: "bcb", b: "", c: "" }, "a", "cba"],
  ])("in %j, selecting %s applies %s", (graph, names, order) => {
    expect(tracing(graph).getOptions("order", [...names])).toEqual([...order]);
  });

  test.each([
    ["Base", 'The import "Base" is an alias. Use its canonical name, "shared/base".'],
    ["shared/base.yaml", 'is not the name of a feature. Use its canonical name, "shared/base".'],
    ["./shared/base", 'Use its canonical name, "shared/base".'],
    ["shared/bsae", 'Did you mean "shared/base"?'],
    ["_defaults", "An import is a feature's path from the root of its directory"],
    ["mobile", "has conditions, which an imported feature may not. Move the conditions from mobile.yaml"],
    ["a", "The imports form a cycle: a -> a."],
  ])("the import %s is refused", (name, reason) => {
    const lines = refusal({
      "_defaults.yaml": "",
      "a.yaml": `imports:\n  - ${name}`,
      "mobile.yaml": "conditions: { jsonPointer: /a, equals: 1 }",
      "shared/base.yaml": "metadata: { aliases: [base] }",
    });
    expect(lines).toEqual([expect.stringContaining(reason)]);
    expect(lines[0]).toMatch(/^a.yaml:2:5: /);
  });

  test("a cycle is spelt out in order, at the import that closes it", () => {
    const files = {
      "a.yaml": "imports: [b]",
      "b.yaml": "imports: [d]",
      "c.yaml": "imports:\n  - gone\n  - b",
      "d.yaml": "imports: [c]",
    };
    expect(refusal(files)).toEqual([
      expect.stringMatching(/^c.yaml:2:5: The import "gone"/),
      "c.yaml:3:5: The imports form a cycle: b -> d -> c -> b. Remove one of these imports.",
    ]);
  });
});

describe("_defaults", () => {
  const FILES = {
    "_defaults.yaml": "options: { k: [base] }",
    "_defaults.prod.json": { options: { k: { $append: ["prod"] }, pager: true } },
    "_defaults.dev.toml": "",
    "a.yaml": "options: { k: { $append: [a] } }",
    "sub/_defaults.yaml": "options: { k: [sub] }",
  };

  test.each([
    [undefined, ["base", "a"]],
    ["prod", ["base", "prod", "a"]],
    ["PROD", ["base", "prod", "a"]],
    ["dev", ["base", "a"]],
  ])("the environment %s gives %j", (environment, expected) => {
    expect(load(FILES, { environment }).getOptions("k", ["a"])).toEqual(expected);
  });

  test("only those at the root are defaults, and they aren't features", () => {
    const provider = load(FILES);
    expect(provider.features().map(({ name }) => name)).toEqual(["a", "sub/_defaults"]);
    expect(errorOf(() => provider.select(["_defaults"])).code).toBe("UNKNOWN_FEATURE");
  });

  test("an environment without a file is an error that lists the others, if there are any", () => {
    const error = errorOf(() => load(FILES, { environment: "production" }));
    expect(error.code).toBe("INVALID_SETTINGS");
    expect(error.message).toContain('There are files for "dev", "prod".');
    const alone = load({ "_defaults.yaml": FILES["_defaults.yaml"] }, { environment: "production" });
    expect(alone.getOptions("k", [])).toEqual(["base"]);
  });

  test("a key of another environment is unknown, and the error says where it is", () => {
    const error = errorOf(() => load(FILES, { environment: "dev" }).getOptions("pager", []));
    expect(error.code).toBe("UNKNOWN_KEY");
    expect(error.message).toMatch(/only in .*_defaults.prod.json, which is for another environment/);
  });

  test("a feature that they import applies first, or once at its later place if it is selected", () => {
    const provider = load({
      "_defaults.yaml": "imports: [a]\noptions: { k: { $append: [defaults] } }",
      "a.yaml": FILES["a.yaml"],
    });
    expect(provider.getOptions("k", [])).toEqual(["a", "defaults"]);
    expect(provider.getOptions("k", ["a"])).toEqual(["defaults", "a"]);
  });

  test.each([
    [{ "_defaults.json": "", "_defaults.yaml": "" }, /^_defaults.yaml.*also in _defaults.json/],
    [{ "_defaults.yaml": "conditions: { and: [] }" }, /can't have conditions/],
    [{ "_defaults.yaml": "myConfig: { a: 1 }" }, /Move it under "options"/],
    [{ "_defaults.yaml": "", "_defaults.unused.yaml": "imports: [gone]" }, /^_defaults.unused.yaml:1:11/],
  ])("%j is refused", (files, reason) => {
    expect(refusal(files)).toEqual([expect.stringMatching(reason)]);
  });
});

test("a name far longer than any is unknown, while the longest spelling of a real one is found", () => {
  const provider = createProvider({ features: { "한\u1F82": { options: { k: 1 } } } });
  expect(provider.getOptions("k", ["한\u1F82".normalize("NFD")])).toBe(1);
  const marks = `a${"\u0301\u0316".repeat(500_000)}`;
  expect(errorOf(() => provider.getOptions("k", [marks])).code).toBe("UNKNOWN_FEATURE");
  // As an alias it has to be folded, which would take minutes if the marks were sorted as one run.
  const aliased = createProvider({ features: { a: { metadata: { aliases: [marks] }, options: { k: 2 } } } });
  expect(aliased.getOptions("k", [marks.toUpperCase()])).toBe(2);
});
