import { describe, expect, test } from "vitest";
import { cli } from "../support/processes.js";
import { lines, project } from "../support/project.js";

const setting = (options, imports) => ({ imports, options });
const experiment = (variants, group) => ({
  unit: "/id",
  group,
  variants: variants.map((features, index) => ({ name: `v${index}`, features })),
});

test("groups by path, and exits with 1", () => {
  const { run } = project({
    "a.json": setting({ k: { n: 1, o: { x: 1 } } }),
    "b.json": setting({ k: { n: 1, o: null } }),
    "c.json": setting({ k: { n: 2 } }, ["a"]),
  });
  expect(run("conflicts")).toEqual({
    status: 1,
    stdout: lines(
      ...["k.n", "  1  b", "  2  c", ""],
      ...["k.o", "  merges into it  a, c", "  null            b", ""],
      "Order matters at 2 paths.",
    ),
    stderr: "",
  });
});

test("exits with 0 when there is none", () => {
  expect(cli(["conflicts", "A", "B"])).toEqual({ status: 0, stdout: "No conflicts.\n", stderr: "" });
});

test("stays short with many features, while --json has them all", () => {
  const files = Array.from({ length: 30 }, (_, n) => [
    `f${10 + n}.json`,
    setting({ k: Math.min(n, 11) % 11 }),
  ]);
  const { run, json } = project(Object.fromEntries(files));
  const { stdout } = run("conflicts");
  expect(stdout).toContain("  0  f10, f21, f22, f23, f24, f25, f26, f27, f28, f29 and 10 more\n");
  expect(stdout).toContain("  9  f19\n  and 1 more value\n");
  expect(json("conflicts")[0].sides.flatMap(({ features }) => features)).toHaveLength(30);
});

test("judges markers and templates by what they do", () => {
  const slots = { template: "<<a>> <<b>>", values: { a: "", b: "" } };
  const liquid = { $type: "Optify.ConfigurableString", base: "Plain" };
  const cases = {
    appends: [[], { $append: [1] }, { $append: [2] }, "appends"],
    sameAppends: [[], { $append: [1] }, { $append: [1] }],
    emptyAppend: [[], { $append: [] }, [1]],
    appendAndArray: [[], { $append: [1] }, [1], "appendAndArray"],
    badAppend: [0, { $append: [1] }, 1, "badAppend"],
    deletions: [1, { $delete: true }, { $delete: true }],
    deletionAndNull: [1, { $delete: true }, null, "deletionAndNull"],
    replaceAndMerge: [{}, { $replace: { a: 1 } }, { b: 1 }, "replaceAndMerge"],
    replaceThatAgrees: [{ c: 1 }, { $replace: { a: 1, b: 1 } }, { b: 1 }],
    keyOrder: [0, [{ a: 1, b: 2 }], [{ b: 2, a: 1 }]],
    otherSlots: [slots, { values: { a: "1" } }, { values: { b: "2" } }],
    sameSlot: [slots, { values: { a: "1" } }, { values: { a: "2" } }, "sameSlot.values.a"],
    finalText: [slots, "Final", { values: { a: "1" } }],
    textAndTemplate: [slots, "Final", { template: "<<a>>" }, "textAndTemplate"],
    fileAndLiquid: [liquid, { base: { file: "a.txt" } }, { base: { liquid: "B" } }, "fileAndLiquid.base"],
  };
  const layer = (index) =>
    setting(Object.fromEntries(Object.entries(cases).map(([key, row]) => [key, row[index]])));
  const { json } = project({
    ".optify/config.json": { areConfigurableValuesEnabled: true },
    "_defaults.json": layer(0),
    "a.json": layer(1),
    "b.json": layer(2),
    "a.txt": "A",
  });
  const expected = Object.values(cases).flatMap((row) => row[3] ?? []);
  expect(json("conflicts").map(({ path }) => path.join("."))).toEqual(expected.sort());
});

describe("imports", () => {
  const files = {
    "base.json": setting({ k: "base" }),
    "child.json": setting({ k: "child" }, ["base"]),
    "grandchild.json": setting({ k: "grandchild" }, ["child"]),
  };

  test("a feature doesn't conflict with its own, at any depth", () => {
    expect(project(files).json("conflicts")).toEqual([]);
  });

  test("but does with another feature that would apply them again", () => {
    const { json, run } = project({ ...files, "sibling.json": setting({}, ["base"]) });
    expect(json("conflicts")).toEqual([
      {
        path: ["k"],
        sides: [
          { value: "base", features: ["sibling"] },
          { value: "child", features: ["child"] },
          { value: "grandchild", features: ["grandchild"] },
        ],
        except: [["child", "grandchild"]],
      },
    ]);
    expect(run("conflicts").stdout).toContain("\n  but not between child and grandchild\n");
  });
});

test("leaves out only the pairs that experiments keep apart", () => {
  const group = (name, low) => ({ name, range: [low, low + 0.5] });
  const cases = {
    variants: [experiment([["A"], ["B"]])],
    group: [experiment([["A"]], group("g", 0)), experiment([["B"]], group("g", 0.5))],
    together: [experiment([["A", "B"], []])],
    independent: [experiment([["A"]]), experiment([["B"]])],
    otherGroups: [experiment([["A"]], group("h", 0)), experiment([["B"]], group("i", 0.5))],
    alsoElsewhere: [experiment([["A"], ["B"]]), experiment([["B"]])],
    onlyOne: [experiment([["A"], []])],
  };
  const files = Object.entries(cases).flatMap(([key, experiments]) => [
    [`${key}/A.json`, setting({ [key]: 1 })],
    [`${key}/B.json`, setting({ [key]: 2 })],
    ...experiments.map((each, index) => [
      `_experiments/${key}${index}.json`,
      JSON.stringify(each).replace(/"([AB])"/g, `"${key}/$1"`),
    ]),
  ]);
  const paths = project(Object.fromEntries(files))
    .json("conflicts")
    .flatMap(({ path }) => path);
  expect(paths).toEqual(["alsoElsewhere", "independent", "onlyOne", "otherGroups", "together"]);
});

test("experiments keep the imports of their variants apart too", () => {
  const files = {
    "a.json": setting({}, ["base/a"]),
    "b.json": setting({}, ["base/b"]),
    "base/a.json": setting({ k: 1 }),
    "base/b.json": setting({ k: 2 }),
    "_experiments/e.json": experiment([["a"], ["b"]]),
  };
  expect(project(files).json("conflicts")).toEqual([]);
  const [{ sides }] = project({ ...files, "c.json": setting({}, ["base/a"]) }).json("conflicts");
  expect(sides.map(({ features }) => features)).toEqual([["c"], ["b", "base/b"]]);
});

test("with one name it shows that feature's rivals, and with several only those among them", () => {
  const { json, run } = project({
    "a.json": setting({ x: 1, y: 1 }),
    "b.json": setting({ x: 2, z: 1 }),
    "c.json": { metadata: { aliases: ["third"] }, options: { x: 2, z: 2 } },
  });
  const sidesOf = (...names) =>
    json("conflicts", ...names).map(({ path, sides }) => [
      ...path,
      ...sides.map(({ features }) => features.join()),
    ]);
  expect(sidesOf("third")).toEqual([
    ["x", "c", "a"],
    ["z", "c", "b"],
  ]);
  expect(sidesOf("b", "third")).toEqual([["z", "b", "c"]]);
  expect(run("conflicts", "d")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining('"d"'),
  });
});
