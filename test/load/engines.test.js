import { expect, test } from "vitest";
import { directory } from "../support/files.js";
import { node } from "../support/processes.js";

const ENGINES = [
  "liquid-library",
  "re2js",
  "semver",
  "toml-eslint-parser",
  "ajv",
  "yaml",
  "@humanwhocodes/momoa",
];

// The inspector lists every script that was compiled, whether it was imported or required.
const SCRIPT = `
  import { Session } from "node:inspector";
  import { loadProviderSync } from "optifold";
  loadProviderSync(process.argv[1]).getAllOptions(["a"], { constraints: {} });
  const session = new Session();
  session.connect();
  const urls = [];
  session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
  session.post("Debugger.enable");
  console.log(urls.join("\\n"));
`;

const ENABLED = { areConfigurableValuesEnabled: true };
const withBase = (base) => ({ options: { k: { $type: "Optify.ConfigurableString", base } } });

test.each([
  [
    [],
    {
      ".optify/config.json": ENABLED,
      "a.json": { ...withBase("text"), conditions: { jsonPointer: "/a", equals: 1 } },
      "_defaults.json": { options: { slots: { template: "<<a>>", values: { a: 1 } } } },
    },
  ],
  [["yaml"], { "a.yaml": "options: { k: 1 }" }],
  [["toml-eslint-parser"], { "a.toml": "options.k = 1" }],
  [["liquid-library"], { ".optify/config.json": ENABLED, "a.json": withBase({ liquid: "x" }) }],
  [["re2js"], { "a.json": { conditions: { jsonPointer: "/a", matches: "x" } } }],
  [["ajv"], { ".optify/config.json": { schemaPath: ".optify/s.json" }, ".optify/s.json": {}, "a.json": {} }],
])("a directory that needs the engines %j imports no other", (needed, files) => {
  const { stdout, stderr } = node(["--input-type=module", "-e", SCRIPT, directory(files)]);
  expect(stderr).toBe("");
  expect(stdout).toContain("dist/index.js");
  expect(ENGINES.filter((name) => new RegExp(`/(node_modules|engines)/${name}[/.]`).test(stdout))).toEqual(
    needed,
  );
});
