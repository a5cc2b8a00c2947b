import { describe, expect, test } from "vitest";
import { lines, project } from "../support/project.js";

const EXPIRED = { "old.yaml": "metadata:\n  bestBeforeDate: 2001-01-01" };
const CONFIGURABLE = { ".optify/config.json": { areConfigurableValuesEnabled: true, placeholders: true } };
const LOOP = { template: "<<a>>", values: { a: "<<a>>" } };

const errorsOf = (files, ...args) =>
  project(files)
    .json("check", ...args)
    .errors.map(({ file, message }) => `${file.slice("features/".length)}: ${message}`);

describe("the verdict", () => {
  const warning = lines(
    'features/old.yaml:2:3: warning: The feature "old" expired on 2001-01-01.',
    "  Remove it, move its options to the defaults, or set isPersistent: true.",
  );

  test("a warning fails only with --strict", () => {
    const { run } = project(EXPIRED);
    expect(run("check")).toEqual({ status: 0, stdout: "0 errors, 1 warning\n", stderr: warning });
    expect(run("check", "--strict")).toEqual({ status: 1, stdout: "0 errors, 1 warning\n", stderr: warning });
  });

  test("the problems of a load are errors, in JSON too", () => {
    const { run } = project({ "a.yaml": "imports: [nope]", "b.yaml": "option: {}" });
    const { status, stdout, stderr } = run("check", "--json");
    expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
    expect(JSON.parse(stdout)).toMatchObject({
      errors: [
        { file: "features/a.yaml", line: 1, column: 11, path: ["imports", 0] },
        { file: "features/b.yaml", hint: 'Did you mean "options"?' },
      ],
      warnings: [],
    });
  });

  test("--format github pins problems to lines, by paths from the working directory", () => {
    const { runWith, root } = project({
      ...EXPIRED,
      "a.yaml": "options:\n  k: { $type: ConfigurableString }",
    });
    expect(
      runWith({ GITHUB_WORKSPACE: undefined }, "check", "--format", "github", "-d", `${root}/features`),
    ).toEqual({
      status: 1,
      stdout: lines(
        "::error file=features/a.yaml,line=2,col=3::The slot string k has no template.%0AAdd one, or also select the feature that holds it.",
        '::warning file=features/old.yaml,line=2,col=3::The feature "old" expired on 2001-01-01.%0ARemove it, move its options to the defaults, or set isPersistent: true.',
        "1 error, 1 warning",
      ),
      stderr: "",
    });
  });
});

describe("errors that only a read would meet", () => {
  test("are all found, even under one key", () => {
    const liquid = { $type: "Optify.ConfigurableString", base: { liquid: "{{ who }}" } };
    const list = { $type: "Optify.ConfigurableList", entry: {} };
    expect(
      errorsOf({
        ...CONFIGURABLE,
        "_defaults.json": { options: { k: { loop: LOOP, n: 1 } } },
        "a.json": { options: { k: { liquid, items: [list], ref: "${k:ref}" } } },
        "b.json": { options: { k: { n: { $append: [1] } } } },
      }),
    ).toEqual([
      '_defaults.json: The slots of k.loop form a cycle: "a" -> "a".',
      'a.json: The template of k.liquid uses the unknown variable "who".',
      "a.json: The list entry k.items[0].entry has no $value.",
      "a.json: Placeholders form a cycle: k.ref -> k.ref.",
      "b.json: Can't $append to k.n: the value below it is a number.",
    ]);
  });

  test("are reported once, and name a feature only if it brings them out", () => {
    expect(
      errorsOf({
        "a.json": { imports: ["b"] },
        "b.json": { imports: ["z"], options: { k: LOOP } },
        "y.json": { options: { list: { $append: [1] } } },
        "x.json": { imports: ["z", "y"] },
        "z.json": { options: { list: 0 } },
      }),
    ).toEqual([
      'b.json: The slots of k form a cycle: "a" -> "a".',
      `y.json: With "x": Can't $append to list: the value below it is a number.`,
    ]);
  });

  test("are looked for in every environment, unless one is chosen", () => {
    const files = { "_defaults.dev.json": {}, "_defaults.prod.json": { options: { k: LOOP } } };
    expect(errorsOf(files)).toEqual([
      '_defaults.prod.json: In the environment "prod": The slots of k form a cycle: "a" -> "a".',
    ]);
    expect(errorsOf(files, "--environment", "dev")).toEqual([]);
  });

  test("are found where only one environment's defaults trip a feature up", () => {
    expect(
      errorsOf({
        ...CONFIGURABLE,
        "_defaults.json": { options: { list: [], x: 1, y: 1 } },
        "_defaults.dev.json": {},
        "_defaults.prod.json": { options: { list: 0, x: "${y}" } },
        "a.json": { options: { list: { $append: [1] } } },
        "b.json": { options: { y: "${x}" } },
      }),
    ).toEqual([
      '_defaults.prod.json: In the environment "prod": With "b": Placeholders form a cycle: x -> y -> x.',
      `a.json: In the environment "prod": Can't $append to list: the value below it is a number.`,
      'b.json: In the environment "prod": Placeholders form a cycle: y -> x -> y.',
    ]);
  });

  test("are found where only the features of a variant together fail", () => {
    expect(
      errorsOf({
        "a.json": { options: { list: 0 } },
        "b.json": { options: { list: { $append: [1] } } },
        "_experiments/e.json": { unit: "/id", variants: [{ name: "both", features: ["a", "b"] }] },
      }),
    ).toEqual([
      `b.json: With the variant "both" of "e": Can't $append to list: the value below it is a number.`,
    ]);
  });

  test("leave outside values alone, unless --reveal is given", () => {
    const files = { ...CONFIGURABLE, "_defaults.json": { options: { k: "${env:OPTIFOLD_ABSENT | int}" } } };
    expect(errorsOf(files)).toEqual([]);
    expect(errorsOf(files, "--reveal")).toEqual([
      expect.stringContaining("Nothing can supply the placeholder"),
    ]);
  });
});

test("uses .optify/schema.json, which other commands don't", () => {
  const files = { ".optify/schema.json": { required: ["metadata"] }, "a.json": { options: { k: 1 } } };
  expect(errorsOf(files)).toEqual([expect.stringMatching(/^a\.json: .*metadata/)]);
  expect(project(files).json("dump", "a")).toEqual({ k: 1 });
});

test("a feature expires when its day has ended, unless it is persistent", () => {
  const at = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();
  const dated = (bestBeforeDate, isPersistent) => ({ metadata: { bestBeforeDate, isPersistent } });
  const { json } = project({
    "today.json": dated(at(1).slice(0, 10)),
    "yesterday.json": dated(at(-24).slice(0, 10)),
    "soon.json": dated(at(1)),
    "just.json": dated(at(-1)),
    "persistent.json": dated("2001-01-01", true),
  });
  expect(json("check").warnings.map(({ file }) => file)).toEqual([
    "features/just.json",
    "features/yesterday.json",
  ]);
});
