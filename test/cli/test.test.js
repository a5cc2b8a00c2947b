import { expect, test } from "vitest";
import { lines, project, under } from "../support/project.js";

const FEATURES = {
  "_defaults.yaml": "options: { k: { a: 0, list: [1, 2] }, other: 0 }",
  "a.yaml": "conditions: { jsonPointer: /on, equals: true }\noptions: { k: { a: 1 } }",
};

const PASSING = {
  "plain.json": { features: ["a"], options: { k: { list: [1, 2], a: 1 } } },
  "deep/constrained.yaml": "features: [a]\nconstraints: {}\noptions: { k: { a: 0, list: [1, 2] } }",
  "overridden.toml": "features = []\noverrides = { other = 5 }\noptions = { other = 5 }",
  "notes.md": "This is not an expectation.",
};

const WRONG = { features: ["a"], options: { k: { list: [1, 3], extra: null } } };

test("runs every expectation file, at any depth, against the keys that it names", () => {
  const { run } = project(FEATURES, under("expected", PASSING));
  expect(run("test", "expected")).toEqual({ status: 0, stdout: "3 passed, 0 failed\n", stderr: "" });
  expect(run("test", "expected/plain.json").stdout).toBe("1 passed, 0 failed\n");
});

test("takes a suite that has configs/ and expectations/", () => {
  const { run } = project(
    {},
    { ...under("suite/configs", FEATURES), ...under("suite/expectations", PASSING) },
  );
  expect(run("test", "suite").stdout).toBe("3 passed, 0 failed\n");
});

test("prints the paths that differ, and exits with 1", () => {
  const { run } = project(FEATURES, under("expected", { ...PASSING, "wrong.json": WRONG }));
  expect(run("test", "expected")).toEqual({
    status: 1,
    stdout: lines(
      "FAIL expected/wrong.json",
      "  k.list[1]",
      "    expected 3",
      "    found    2",
      "  k.extra",
      "    expected null",
      "    found    nothing",
      "  k.a",
      "    expected nothing",
      "    found    1",
      "3 passed, 1 failed",
    ),
    stderr: "",
  });
});

test("--json has each file's differences and problems, and no faulty file passes", () => {
  const faulty = {
    "broken.json": ["{", expect.any(String)],
    "misspelt.yaml": [
      "features: [a]\nconstraint: {}\noptions: { other: 0 }",
      'The key "constraint" is unknown.',
    ],
    "no-features.yaml": ["options: { other: 0 }", 'It needs a list of "features".'],
    "no-options.yaml": ["features: []\noptions: {}", expect.stringContaining('It needs "options"')],
    "unknown-feature.yaml": ["features: [b]\noptions: { other: 0 }", 'There is no feature named "b".'],
    "unknown-key.yaml": ["features: []\noptions: { nope: 0 }", 'No file defines the key "nope".'],
  };
  const files = Object.fromEntries(Object.entries(faulty).map(([name, [text]]) => [name, text]));
  const wrong = { features: [], options: { other: 1 } };
  expect(project(FEATURES, under("e", { ...files, "wrong.json": wrong })).json("test", "e")).toMatchObject({
    passed: 0,
    failed: 7,
    results: [
      ...Object.entries(faulty).map(([name, [, message]]) => ({
        file: `e/${name}`,
        problems: [{ message }],
      })),
      { file: "e/wrong.json", passed: false, differences: [{ path: ["other"], expected: 1, found: 0 }] },
    ],
  });
});

test.each([
  ["missing", "missing: The directory doesn't exist."],
  ["empty", "empty: There are no expectation files here."],
])("running nothing is an error: %s", (name, message) => {
  const result = project(FEATURES, { "empty/notes.md": "" }).run("test", name);
  expect(result).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
});

test("fails a file whose constraint looks like a slip for a declared one", () => {
  const constraints = {
    a: { user: { emial: "kim@example.com" } },
    b: { uesr: { email: "kim@example.com" } },
    c: { email: "kim@example.com" },
    d: { "user.email": "kim@example.com" },
    e: { user: { Email: "kim@example.com" } },
    f: { user: { email: "kim@example.com", emails: [], plan: "free" }, org: { email: "" } },
  };
  const files = Object.entries(constraints).map(([name, constraints]) => [
    `expected/${name}.json`,
    { constraints, enabled: { a: false } },
  ]);
  const { json } = project(
    { "_constraints.yaml": "/user/email: text", "a.yaml": "{}" },
    Object.fromEntries(files),
  );
  const { results } = json("test", "expected");
  expect(results.map(({ passed }) => passed)).toEqual([false, false, false, false, false, true]);
  expect(results[0].problems).toMatchObject([
    {
      message: 'The constraint "/user/emial" is not declared in _constraints.',
      hint: 'Did you mean "/user/email"?',
    },
  ]);
});
