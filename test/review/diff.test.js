import { expect, test } from "vitest";
import { cli } from "../support/processes.js";
import { lines, project } from "../support/project.js";

/** The lines that show each pair of values, which differ between two features. */
function linesFor(pairs) {
  const side = (index) => ({
    options: Object.fromEntries(Object.entries(pairs).map(([key, pair]) => [key, pair[index]])),
  });
  const { run } = project({ "old.json": side(0), "new.json": side(1) });
  const { stdout } = run("diff", "--from", "old", "--to", "new");
  return stdout
    .split("\n")
    .slice(1, -1)
    .map((line) => line.slice(2));
}

test("shows the resolved differences by path, and exits with 0", () => {
  expect(cli(["diff", "--from", "A", "--to", "A, refunds"])).toEqual({
    status: 0,
    stdout: lines(
      "From A to A, refunds",
      '  - myConfig.greeting: "Hello"',
      '  + myConfig.greeting: "Hi"',
      '  - assistant.model: "small"',
      '  + assistant.model: "large"',
      '  - assistant.tools: ["search"]',
      '  + assistant.tools: ["search","refund"]',
      '  ! assistant.prompt: "…Books with their orders. [-Be warm, and explain each step-]{+Keep to three sentences. You may refund up to 50 dollars without asking+}."',
    ),
    stderr: "",
  });
});

test("--json has whole values, and a repeated option adds to its list", () => {
  const { json } = project({
    "a.json": { options: { k: { gone: null, same: 1 } } },
    "b.json": { options: { k: { same: 1, "x.y": [1] } } },
    "c.json": { options: { c: false } },
  });
  expect(json("diff", "--from", "a", "--to", "b", "--to", "c")).toEqual([
    { path: ["k", "gone"], before: null },
    { path: ["k", "x.y"], after: [1] },
    { path: ["c"], after: false },
  ]);
});

test("the request's options apply to both sides", () => {
  const { stdout } = cli(["diff", "--to", "checkout/mobile", "--constraints", '{"client":"web"}']);
  expect(stdout).toBe("No differences.\n");
});

test("goes into objects and into arrays of one length, and tells kinds apart", () => {
  expect(
    linesFor({
      items: [[{ n: 1, m: 1 }], [{ n: 2, m: 1 }]],
      kind: [{ a: 1 }, [1]],
      empty: [{}, []],
      text: [1, "1"],
      order: [
        { a: 1, b: 2 },
        { b: 2, a: 1 },
      ],
      fresh: [undefined, { a: { b: 1 }, c: {} }],
    }),
  ).toEqual([
    "- items[0].n: 1",
    "+ items[0].n: 2",
    '- kind: {"a":1}',
    "+ kind: [1]",
    "- empty: {}",
    "+ empty: []",
    "- text: 1",
    '+ text: "1"',
    "+ fresh.a.b: 1",
    "+ fresh.c: {}",
  ]);
});

test("marks the words that differ in a long string, with a line for each place", () => {
  const filler = (word) => `${word} `.repeat(40);
  const text = (first, second) => `${filler("alpha")}${first} ${filler("beta")}${second}\n${filler("gamma")}`;
  const astral = "𠮷".repeat(60);
  expect(
    linesFor({
      far: [text("may", "never"), text("must", "now and then")],
      space: [`${filler("a")}b`, `${filler("a")} b`],
      astral: [`${astral}x${astral}`, `${astral}y${astral}`],
      unrelated: [filler("x").slice(0, 61), "Something else."],
    }),
  ).toEqual([
    '! far: "…alpha alpha alpha alpha alpha [-may-]{+must+} beta beta beta beta beta beta…"',
    '! far: "…beta beta beta beta beta beta [-never-]{+now and then+}\\ngamma gamma gamma gamma gamma…"',
    `! space: "…${"a ".repeat(14)}a[- -]{+  +}b"`,
    `! astral: "…${"𠮷".repeat(15)}[-x-]{+y+}${"𠮷".repeat(15)}…"`,
    `- unrelated: "${filler("x").slice(0, 61)}"`,
    '+ unrelated: "Something else."',
  ]);
});

test("marks the items that differ in a long array", () => {
  const numbers = Array.from({ length: 40 }, (_, index) => index);
  const changed = [...numbers.filter((each) => each !== 10), "x", "y"];
  expect(linesFor({ ids: [numbers, changed] })).toEqual([
    '! ids: [ …, 8, 9, [-10-], 11, 12, …, 38, 39, {+"x", "y"+} ]',
  ]);
});
