import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Ajv } from "ajv";
import { parse } from "jsonc-parser";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { FEATURES, write } from "../support/files.js";
import { languageServer } from "../support/language-server.js";
import { cli } from "../support/processes.js";
import { project, under } from "../support/project.js";

const SETTINGS = ".vscode/settings.json";
const read = (...path) => readFileSync(join(...path), "utf8");
const yamlFilesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".yaml"));

async function serverFor(root) {
  const server = await languageServer(root);
  onTestFinished(server.stop);
  return server;
}

describe("in yaml-language-server, after types --json-schema", () => {
  const files = {
    "_defaults.yaml": "options: { shop: { steps: 4, title: Shop, tags: [a] } }",
    "_defaults.production.yaml": "",
    "_constraints.yaml": "/user/id: id\n/user/roles: list",
    "_Segments/staff.yaml": "members: { jsonPointer: /user/roles, hasAny: staff }",
    "team/base.yaml": "metadata: { aliases: [B] }",
    "café (c++).yaml": "",
    "mobile.yaml": "conditions: { segment: staff }",
  };
  const experiment = (features) => `unit: /user/id\nvariants: [{ name: a, features: [${features}] }]`;
  let server;
  let root;
  beforeAll(async () => {
    root = realpathSync(mkdtempSync(join(tmpdir(), "optifold-test-")));
    write(root, { ...under("features", files), "src/features/list.yaml": "[]" });
    expect(cli(["types", "--json-schema"], { cwd: root }).status).toBe(0);
    server = await languageServer(root);
  });
  afterAll(() => {
    server?.stop();
    rmSync(root, { recursive: true, force: true });
  });

  const VALID = {
    "empty.yaml": "# Nothing yet.\n",
    "a/b/c/cases.yml":
      'imports: [TEAM/Base, "CAFE\u0301 (C++)"]\nconditions: { not: { segment: STAFF } }\nx-note: 1',
    "markers.yaml": "options: { shop: { tags: { $append: [b] }, steps: { $delete: true }, title: null } }",
    "replaces.yaml": "options: { shop: { $replace: { steps: 1 } } }",
    "new-keys.yaml": "options: { shop: { brandNew: 1 }, other: [1] }",
    "templates.yaml":
      'options: { shop: { steps: "${env:N | int}", title: { template: <<a>>, values: { a: b } } } }',
    "a/_rollouts/nested.yaml": "options: { shop: { steps: 1 } }",
    "_defaults.test.yaml": "imports: [team/base]",
    "_rollouts/mobile.yaml":
      "unit: /user/id\nrules: [{ requires: [b], environments: [Production], percent: { 2027-01-10: 5 } }]",
    "_rollouts/is-a-feature.yaml": "options: { shop: { steps: 1 } }",
    "_Segments/a/b.yaml": "members: { segment: Staff }",
    "_experiments/a/b.yaml": experiment("b, MOBILE"),
  };

  test("files that load aren't flagged, nor are those of another folder named features", async () => {
    expect(project({ ...files, ...VALID }).run("list")).toMatchObject({ status: 0 });
    const paths = Object.entries(VALID).map(([path, text]) => [`features/${path}`, text]);
    const flag = async ([path, text]) =>
      (await server.problems(path, text)).map((each) => `${path}: ${each}`);
    expect((await Promise.all([...paths, ["src/features/list.yaml", "[]"]].map(flag))).flat()).toEqual([]);
  });

  test.concurrent.each([
    ["a/b/#.yaml", "imports: [team/bass]", "No feature that can be imported"],
    ["#.yaml", "imports: [B]", "No feature that can be imported"],
    ["#.yaml", "imports: [mobile]", "No feature that can be imported"],
    ["#.yml", "option: {}", "option is not allowed"],
    ["#.yaml", "options: { shop: { steps: four } }", /number|pattern/],
    ["#.yaml", "conditions: { or: [{ segment: stuff }] }", "No segment"],
    ["#.yaml", "conditions: { jsonPointer: /User/id, exists: true }", "not declared"],
    ["_defaults.#.yaml", "conditions: { segment: staff }", "can't have conditions"],
    ["_rollouts/a/#.yaml", "rules: [{ percent: 101 }]", "100"],
    ["_rollouts/#.yaml", "rules: [{ requires: [gone] }]", "No feature"],
    ["_rollouts/#.yaml", "kill: { environments: [prod] }", "no defaults file"],
    ["_rollouts/#.yaml", "unit: /user/roles\nrules: []", "as id, text or number"],
    ["_segments/a/#.yaml", "members: { jsonPointer: /id, exists: true }", "not declared"],
    ["_experiments/a/#.yaml", experiment("gone"), "No feature"],
    ["_constraints.yaml", "/user/id: string", "not accepted"],
    ["_constraints.yml", "user: id", "with a slash"],
  ])("%s is flagged for %j", async (path, text, message) => {
    expect((await server.problems(`features/${path}`, text)).join()).toMatch(message);
  });

  test.each([
    ["a/b/#.yaml", "", ["imports", "options", "conditions", "metadata"], ["rules"]],
    ["a/b/#.yaml", "imports:\n  - ", ["team/base"], ["mobile", "B", "shared/base"]],
    ["#.yaml", "options:\n  shop:\n    ", ["steps", "title", "tags"], []],
    ["#.yaml", "conditions:\n  segment: ", ["staff"], []],
    ["#.yaml", "conditions:\n  jsonPointer: ", ["/user/id", "/user/roles"], []],
    ["_defaults.#.yaml", "options:\n  ", ["shop"], []],
    ["_rollouts/a/#.yaml", "", ["rules", "kill", "unit"], ["options"]],
    ["_rollouts/#.yaml", "rules:\n  - requires:\n      - ", ["mobile", "B"], []],
    ["_rollouts/#.yaml", "rules:\n  - environments:\n      - ", ["production"], []],
    ["_rollouts/#.yaml", "unit: ", ["/user/id"], ["/user/roles"]],
    ["_segments/#.yaml", "members:\n  segment: ", ["staff"], []],
    ["_experiments/#.yaml", "variants:\n  - features:\n      - ", ["team/base"], ["checkout/fast"]],
    ["_constraints.yml", "/plan: ", ["text", "list"], []],
  ])("%s completes %j", async (path, text, wanted, unwanted) => {
    const offers = await server.offers(`features/${path}`, text);
    expect(offers).toEqual(expect.arrayContaining(wanted));
    expect(offers.filter((each) => unwanted.includes(each))).toEqual([]);
  });
});

test.each(["features", "my app/flags", "."])(
  "after init %s, the starter is clean and a new file knows its names",
  async (folder) => {
    const { root, run } = project();
    run("init", folder);
    const server = await serverFor(root);
    const problems = yamlFilesIn(join(root, folder)).map((path) =>
      server.problems(join(folder, path), read(root, folder, path)),
    );
    expect(await Promise.all(problems)).toEqual(Array(7).fill([]));
    expect(await server.offers(`${folder}/a/b/new.yaml`, "imports:\n  - ")).toContain("checkout/fast");
  },
);

test("none of the example's files is flagged", async () => {
  const all = readdirSync(FEATURES, { recursive: true }).filter(
    (path) => /\.\w+$/.test(path) && !path.endsWith(".optify") && !path.includes("editor"),
  );
  const { root, run } = project(Object.fromEntries(all.map((path) => [path, read(FEATURES, path)])));
  expect(run("types", "--json-schema").status).toBe(0);
  const server = await serverFor(root);
  const problems = yamlFilesIn(FEATURES).map((path) =>
    server.problems(`features/${path}`, read(FEATURES, path).replace(/^# yaml-language-server.*/, "")),
  );
  expect(new Set((await Promise.all(problems)).map(String))).toEqual(new Set([""]));
});

test("JSON files and config.json get schemas too, and the directory's own schema gets none", () => {
  const { root, run } = project({
    "a.json": { conditions: { jsonPointer: "/plan", equals: "pro" } },
    "own.json": {},
    ".optify/config.json": { schemaPath: "own.json" },
  });
  run("types", "--json-schema");
  const entries = parse(read(root, SETTINGS))["json.schemas"];
  const ajv = new Ajv({ strict: false });
  for (const { url } of entries) ajv.addSchema(JSON.parse(read(root, url)), url.split("/").at(-1));
  expect(entries[0].fileMatch).toEqual(
    expect.arrayContaining(["features/**/*.{json,jsonc,json5}", "!features/own.json"]),
  );
  expect(entries.at(-1).fileMatch).toEqual(["features/.optify/config.json"]);
  expect([true, 1].map((placeholders) => ajv.validate("config.json", { placeholders }))).toEqual([
    true,
    false,
  ]);
  expect(["A", "b"].map((name) => ajv.validate("rollout.json", { rules: [{ requires: [name] }] }))).toEqual([
    true,
    false,
  ]);
  // With no _constraints, the pointers in use are offered and any other is allowed.
  expect(ajv.getSchema("feature.json").schema.definitions.jsonPointer.examples).toEqual(["/plan"]);
  expect(ajv.validate("feature.json", { conditions: { jsonPointer: "/new", exists: true } })).toBe(true);
});

test("the schemas change no load, and --check says when they are out of date", () => {
  const { run, edit } = project({ "a.yaml": "options: { port: 1 }" });
  run("types", "--json-schema");
  expect(run("types", "--json-schema", "--check")).toEqual({ status: 0, stdout: "", stderr: "" });
  edit({ "b.yaml": "options: { port: one }", "c.yaml": "imports: [b]" });
  expect(run("check").status).toBe(0);
  expect(run("types", "--json-schema", "--check")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("out of date"),
  });
});

test.each([
  ["-", false],
  ["out.json", false],
  ["features/.optify/schema.json", true],
])("--output %s sets up editors: %s", (output, does) => {
  const { root, run } = project({ "a.yaml": "" });
  expect(run("types", "--json-schema", "-o", output).status).toBe(0);
  expect([SETTINGS, "features/.optify/editor"].map((path) => existsSync(join(root, path)))).toEqual([
    does,
    does,
  ]);
});

test("says when yaml-language-server couldn't follow the path to the schemas", () => {
  const { root, run } = project();
  expect(run("init", "réglages").stderr).toContain("YAML files get no schemas");
  expect(Object.keys(parse(read(root, SETTINGS)))).toEqual(["json.schemas"]);
});

test("points out a comment that overrides the settings", () => {
  const { run } = project({ "a.yaml": "# yaml-language-server: $schema=.optify/schema.json\n" });
  expect(run("types", "--json-schema").stderr).toContain("features/a.yaml:1:1: note: This comment");
});

describe("the user's settings", () => {
  test("keep their comments, values, exclusions and layout, and a second run changes nothing", () => {
    const mine = [
      "\uFEFF// Ours.",
      "{",
      '\t"editor.rulers": [80,   120], // wide',
      '\t"yaml.schemas": {',
      '\t\t"./features/.optify/editor/segment.json": ["old/*", "!mine/**"],',
      '\t\t"./ci.json": "ci.yaml" // for CI',
      "\t},",
      '\t"json.schemas": [/* first */ { "url": "./x.json", "fileMatch": ["x"] }],',
      "}",
    ];
    const { root, run } = project({ "a.yaml": "" }, { [SETTINGS]: mine.join("\r\n") });
    run("types", "--json-schema");
    const text = read(root, SETTINGS);
    expect(text.startsWith(mine.slice(0, 4).join("\r\n"))).toBe(true);
    expect(text).toMatch(/\/\/ for CI.*\/\* first \*\//s);
    expect(text).not.toMatch(/[^\r]\n|^ /m);
    expect(parse(text.slice(1))).toMatchObject({
      "yaml.schemas": {
        "./ci.json": "ci.yaml",
        "./features/.optify/editor/segment.json": ["features/_segments/**/*.{yaml,yml}", "!mine/**"],
      },
      "json.schemas": expect.arrayContaining([{ url: "./x.json", fileMatch: ["x"] }]),
    });
    expect(run("types", "--json-schema").stderr).toBe("");
    expect(read(root, SETTINGS)).toBe(text);
  });

  test("may be only a comment", () => {
    const { root, run } = project({ "a.yaml": "" }, { [SETTINGS]: "// Later." });
    run("types", "--json-schema");
    expect(read(root, SETTINGS)).toMatch(/^\/\/ Later\.\n\{\n {2}"yaml.schemas"/);
  });

  test.each([
    ['{\n"a": }', "Line 2 isn't valid JSON"],
    ['{ "yaml.schemas": [] }', "isn't an object"],
    ['{ "json.schemas": [], "json.schemas": [] }', "is there twice"],
  ])("%j is left alone, with a warning", (text, message) => {
    const { root, run } = project({ "a.yaml": "" }, { [SETTINGS]: text });
    const { status, stdout, stderr } = run("types", "--json-schema");
    expect([status, JSON.parse(stdout).type, read(root, SETTINGS)]).toEqual([0, "object", text]);
    expect(stderr).toContain(message);
  });

  test("a file in place of their folder is named as the reason that editors aren't set up", () => {
    const { stderr } = project({ "a.yaml": "" }, { ".vscode": "" }).run("types", "--json-schema");
    expect(stderr).toMatch(/folders in its path is a file.*Editors are not set up/s);
  });
});
