import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { readCapped } from "../support/capped.js";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";
import { node } from "../support/processes.js";

const NO_ROOM = /needs more memory than this process's heap has left.*\n.*--max-old-space-size/;

test.each([
  ["a.yaml", "a list", () => `options: { k: [${"1,".repeat(300_000)}] }`],
  ["a.yaml", "a string with an escape", () => `options: { k: "\\n${"x".repeat(8e6)}" }`],
  ["a.toml", "a list", () => `options.k = [${"1,".repeat(300_000)}]`],
  ["a.json", "so many mistakes", () => `{ "imports": [${"1,".repeat(990_000)}1] }`],
  ["a.json5", "a list", () => `{ options: { k: [${"{},".repeat(900_000)}] } }`],
])("%s with %s that a small heap can't hold is refused", (name, _, text) => {
  expect(readCapped({ from: directory({ [name]: text() }) })).toEqual({
    code: "INVALID_FEATURES",
    message: expect.stringMatching(NO_ROOM),
  });
});

test.each([
  ["_rollouts/a.json", `{ "rules": [${"1,".repeat(990_000)}1] }`],
  ["_segments/s.json", `{ "members": { "and": [${"1,".repeat(990_000)}1] } }`],
])("%s with more mistakes than a small heap can hold is refused", (name, text) => {
  expect(readCapped({ from: directory({ "a.yaml": "options: { k: 1 }", [name]: text }) })).toEqual({
    code: "INVALID_FEATURES",
    message: expect.stringMatching(NO_ROOM),
  });
});

test("a segment of 100,000 quoted ids loads in a small heap, and a mistake after them has its line", () => {
  const ids = Array.from({ length: 100_000 }, (_, index) => `    - "${String(index).padStart(36, "u")}"\n`);
  const segment = `members:\n  jsonPointer: /id\n  in:\n${ids.join("")}percent: 200\n`;
  const from = directory({ "_defaults.yaml": "options: { k: 1 }", "_segments/s.yaml": segment });
  expect(readCapped({ from }).message).toMatch(/^\S+s.yaml:100004:1: percent/);
}, 60_000);

test("overrides that a small heap can't hold are refused", () => {
  const overrides = "Object.fromEntries(Array.from({ length: 600000 }, (_, i) => ['k' + i, {}]))";
  expect(readCapped({ from: { defaults: { k: 1 } }, overrides })).toEqual({
    code: "LIMIT",
    message: expect.stringMatching(NO_ROOM),
  });
});

test("an app that fills most of its heap outlives one refusal after another, and serves on", () => {
  const script = `
    import { createProvider } from "optifold";
    const provider = createProvider({ defaults: { k: 1 } });
    const overrides = Object.fromEntries(Array.from({ length: 100000 }, (_, i) => ["k" + i, {}]));
    globalThis.megabytes = Array.from({ length: 205 }, () => new Array(2 ** 17).fill(0));
    for (let request = 0; request < 20; request++) {
      try {
        provider.getOptions("k", [], { overrides });
      } catch (error) {
        console.log(error.code);
      }
    }
    console.log(provider.getOptions("k", [], { overrides: { k: 2 } }));
  `;
  expect(node(["--max-old-space-size=256", "--input-type=module", "-e", script])).toEqual({
    status: 0,
    stdout: `${"LIMIT\n".repeat(20)}2\n`,
    stderr: "",
  });
});

test("the hint for oversized overrides doesn't speak of YAML", () => {
  const provider = createProvider({ defaults: { k: 1 } });
  const { problems } = errorOf(() => provider.getOptions("k", [], { overrides: { k: "x".repeat(2 ** 24) } }));
  expect(problems[0].hint).toBe("Make it smaller, or split it up.");
});
