import { join } from "node:path";
import { createProvider, loadProviderSync } from "optifold";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";

/** Selects the features in order. Each is given by what it holds under the key `k`. */
function selectionOf(defaults, features = {}, { settings, ...request } = {}) {
  const content = {
    defaults: { k: defaults },
    features: Object.fromEntries(Object.entries(features).map(([name, k]) => [name, { options: { k } }])),
  };
  return createProvider(content, settings).select(Object.keys(features), request);
}

const nameOf = (setter) =>
  setter && (setter.feature ?? (setter.file === "overrides" ? "overrides" : "defaults"));

/** An explanation, with a name in place of each layer. */
function brief({ value, setBy, mergedWith, overrode }) {
  return [value, nameOf(setBy), mergedWith.map(nameOf), overrode.map(nameOf)];
}

test("gives the value, its file and line, the import chain and what it overrode", () => {
  const root = directory({
    "_defaults.yaml": "options:\n  k:\n    n: 0",
    "base.json": '{\n  "options": { "k": { "n": 1 } }\n}',
    "middle.yaml": "imports: [base]",
    "top.yaml": "imports: [middle]",
  });
  const at = (name, line, column) => ({ file: join(root, name), line, column });
  expect(loadProviderSync(root).select(["top"]).explain(["k", "n"])).toEqual({
    path: ["k", "n"],
    value: 1,
    leftOut: [],
    setBy: { feature: "base", ...at("base.json", 2, 23), importedBy: ["top", "middle"], value: 1 },
    mergedWith: [],
    overrode: [{ feature: undefined, ...at("_defaults.yaml", 3, 5), importedBy: [], value: 0 }],
    template: undefined,
    slots: [],
  });
});

test.each([
  [["a", "b"], ["b"]],
  [["b", "a"], ["a"]],
  [["a", "base"], []],
  [["both"], ["both", "b"]],
])("with %j, an import is put down to the chain that placed it last", (names, importedBy) => {
  const importing = (...imports) => ({ imports });
  const features = {
    base: { options: { k: 1 } },
    a: importing("base"),
    b: importing("base"),
    both: importing("a", "b"),
  };
  expect(createProvider({ features }).select(names).explain("k").setBy.importedBy).toEqual(importedBy);
});

describe("the path", () => {
  const selection = createProvider({ defaults: { "a.b": { "c/d": [{ e: 1 }] } } }).select([], {
    overrides: { "x.y": 2 },
  });

  test.each([
    [["a.b", "c/d", 0, "e"], 1],
    ["/a.b/c~1d/0/e", 1],
    ["a.b.c/d[0].e", 1],
    ['["a.b"]["c/d"].0.e', 1],
    ["x.y", 2],
  ])("may be %j", (path, value) => {
    expect(selection.explain(path)).toMatchObject({ value, setBy: { value } });
  });

  test.each([
    [""],
    [[]],
    [undefined],
    [5],
    ["a.b..c"],
    ["a.b[x]"],
    ["/a~2"],
    [["a.b", 1.5]],
    [["a.b", null]],
  ])("may not be %j", (path) => {
    expect(errorOf(() => selection.explain(path)).code).toBe("INVALID_SETTINGS");
  });

  test("starts with a key that something defines", () => {
    expect(errorOf(() => selection.explain("/a.c")).code).toBe("UNKNOWN_KEY");
  });
});

describe("layers", () => {
  const [append, remove] = [(...$append) => ({ $append }), { $delete: true }];

  test.each([
    ["objects merge", "k", { a: 1 }, { A: { b: 1 } }, [{ a: 1, b: 1 }, "A", ["defaults"], []]],
    ["a change of kind", "k", { a: 1 }, { A: 1, B: { b: 1 } }, [{ b: 1 }, "B", [], ["A", "defaults"]]],
    ["appends", "k", [1], { A: append(2) }, [[1, 2], "A", ["defaults"], []]],
    ["an item below an append", "k[0]", [1], { A: append(2) }, [1, "defaults", [], []]],
    ["an appended item", "k[1]", [1], { A: append(2) }, [2, "A", [], []]],
    ["a replaced item", "k[0]", [1], { A: append(2), B: [3] }, [3, "B", [], ["defaults"]]],
    ["a lost item", "k[1]", [1], { A: append(2), B: [3] }, [undefined, "B", [], ["A"]]],
    ["a deletion", "k.a", { a: 1 }, { A: { a: remove } }, [undefined, "A", [], ["defaults"]]],
    [
      "a replaced parent",
      "k.a",
      { a: 1 },
      { A: { $replace: {} }, B: { b: 1 } },
      [undefined, "A", [], ["defaults"]],
    ],
    ["a value that returns", "k.a", { a: 1 }, { A: null, B: { a: 2 } }, [2, "B", [], ["defaults"]]],
    ["a path that never was", "k.b", { a: 1 }, { A: 1 }, [undefined, undefined, [], []]],
    ["what isn't an index", "k.00", [1], {}, [undefined, undefined, [], []]],
    ["what is inherited", "k.constructor", {}, {}, [undefined, undefined, [], []]],
  ])("%s", (_, path, defaults, features, expected) => {
    expect(brief(selectionOf(defaults, features).explain(path))).toEqual(expected);
  });

  test("overrides are the last of them", () => {
    const selection = selectionOf({ a: 1 }, {}, { overrides: { k: "text" } });
    expect(brief(selection.explain("k"))).toEqual(["text", "overrides", [], ["defaults"]]);
    expect(brief(selection.explain("k.a"))).toEqual([undefined, "overrides", [], ["defaults"]]);
  });

  test("a path never leads into how a marker or a placeholder is stored", () => {
    const settings = { placeholders: true, args: ["--k:b=s3cret"] };
    const selection = selectionOf(
      { a: 1, b: "", c: "${k:b}" },
      { A: { a: remove, b: {}, c: {} } },
      { settings },
    );
    for (const path of ["k.a.site", "k.b.written", "k.c.parts"]) {
      expect(brief(selection.explain(path))).toEqual([undefined, undefined, [], []]);
    }
  });
});

describe("templates", () => {
  const slotsOf = ({ slots }) => slots.map(({ name, setBy }) => [name, nameOf(setBy)]);
  const prompt = {
    template: "<<a>> <<b>> <<c>>",
    values: { a: "<<inner>>", inner: "1", b: "2", unused: "" },
  };

  test("a slot string has its template, and the source of each slot that it used", () => {
    const overrides = { k: { values: { b: "o" } } };
    const explanation = selectionOf(prompt, { A: { values: { inner: "A" } } }, { overrides }).explain("k");
    expect(explanation).toMatchObject({ value: "A o <<c>>", template: { value: prompt.template } });
    expect(slotsOf(explanation)).toEqual([
      ["a", "defaults"],
      ["inner", "A"],
      ["b", "overrides"],
      ["c", undefined],
    ]);
  });

  test("final text has neither, and a later slot has no part in it", () => {
    const explanation = selectionOf(prompt, { A: "Final", B: { values: { b: "B" } } }).explain("k");
    expect(brief(explanation)).toEqual(["Final", "A", [], ["defaults"]]);
    expect(explanation).toMatchObject({ template: undefined, slots: [] });
  });

  test("a null template is why the value is null, and a plain object has no template", () => {
    expect(selectionOf(prompt, { A: { template: null } }).explain("k")).toMatchObject({
      value: null,
      template: { feature: "A" },
    });
    expect(selectionOf({ template: "Text" }).explain("k").template).toBeUndefined();
  });

  test("a Liquid string has its base and arguments, and a list's item its entry", () => {
    const text = {
      $type: "Optify.ConfigurableString",
      base: { liquid: "Hi {{ who }}" },
      arguments: { who: "you" },
    };
    const list = { $type: "Optify.ConfigurableList", z: { $value: text } };
    const features = { A: { z: { $value: { arguments: { who: "Ann" } } } }, B: { a: { $value: "First" } } };
    const selection = selectionOf(list, features, { settings: { configurableValues: true } });
    expect(brief(selection.explain("k[0]"))).toEqual(["First", "B", [], []]);
    expect(selection.explain("k[1]")).toMatchObject({ value: "Hi Ann", template: { value: text.base } });
    expect(slotsOf(selection.explain("k[1]"))).toEqual([["who", "A"]]);
  });

  test("a path through a placeholder is set by the placeholder", () => {
    const selection = selectionOf(
      { a: { n: 1 } },
      { A: { b: "${k:a}" } },
      { settings: { placeholders: true } },
    );
    expect(selection.explain("k.b.n")).toMatchObject({ value: 1, setBy: { feature: "A", value: "${k:a}" } });
  });
});

test("quotes no outside value", () => {
  vi.stubEnv("EXPLAIN_K__A", "s3cret");
  vi.stubEnv("TOKEN_TO_EXPLAIN", "s3cret");
  onTestFinished(() => vi.unstubAllEnvs());
  const defaults = {
    a: "",
    b: "",
    c: "${env:TOKEN_TO_EXPLAIN}",
    d: { template: "<<x>>", values: { x: "${k:a}" } },
  };
  const settings = { placeholders: true, env: { prefix: "EXPLAIN_" }, args: ["--k:b=s3cret"] };
  const selection = selectionOf(defaults, {}, { settings });
  expect(Object.values(selection.getOptions("k"))).toEqual(Array(4).fill("s3cret"));
  expect(
    JSON.stringify(["k", "k.a", "k.b", "k.c", "k.d"].map((path) => selection.explain(path))),
  ).not.toContain("s3cret");
  expect(selection.explain("k.a").setBy.file).toContain("EXPLAIN_K__A");
});

test("leaves the cache alone, and gives the value before its schema", () => {
  const provider = createProvider({ defaults: { k: 1 } }, { schemas: { k: { parse: (n) => n + 1 } } });
  expect(provider.select([]).explain("k").value).toBe(1);
  expect(provider.stats()).toMatchObject({ hits: 0, misses: 0, size: 0 });
});
