import { join } from "node:path";
import { Ajv } from "ajv";
import { loadProviderSync, OptifoldError } from "optifold";
import { expect, test } from "vitest";
import { consumer, typeCheck } from "../../support/consumers.js";
import { write } from "../../support/files.js";
import { cli } from "../../support/processes.js";
import { fc } from "../../support/seeded.js";

const FILES = ["_defaults", "_defaults.live", "f", "g"];
const SELECTIONS = [[], ["f"], ["g"], ["f", "g"], ["g", "f"]];

const TEMPLATES = [
  { template: "<<x>>", values: { x: 1 } },
  { values: { x: 2 } },
  { template: null },
  { $type: "Optify.ConfigurableString", base: "text" },
  { $type: "Optify.ConfigurableList", x: { $value: { a: 1 } } },
  { x: { $value: { b: "text" } } },
  { x: null },
  { x: { $order: 1 } },
];

// OTHER stands for a second key of the same case, which itself holds no placeholders.
const PLACEHOLDERS = [
  "${OTHER}",
  "${property:OTHER:a}",
  "${OTHER:a?none}",
  "${property:OTHER:0 || property:OTHER:b}",
  "${property:OTHER:a | int || 5}",
  "${TEST_UNSET?${OTHER}}",
];

function values(texts) {
  return fc.letrec((tie) => {
    const record = fc.dictionary(fc.constantFrom("a", "b"), tie("patch"), { noNullPrototype: true });
    const list = fc.array(tie("value"), { maxLength: 2 });
    const depth = { maxDepth: 3, depthIdentifier: "value" };
    return {
      value: fc.oneof(
        depth,
        fc.constantFrom(1, true, null, ...texts),
        record,
        record,
        record,
        list,
        fc.constantFrom(...TEMPLATES),
      ),
      patch: fc.oneof(
        { weight: 8, arbitrary: tie("value") },
        fc.constant({ $delete: true }),
        fc.record({ $replace: record }),
        fc.record({ $append: list }),
      ),
    };
  }).patch;
}

/** One directory holds all the cases, each under keys of its own, so that the tools run once. */
function randomFiles(count) {
  const layer = fc.record(
    { k: values(["text", ...PLACEHOLDERS]), o: values(["text"]) },
    { requiredKeys: [] },
  );
  const files = Object.fromEntries(FILES.map((name) => [name, { options: {} }]));
  for (const [at, layers] of fc.sample(fc.tuple(...FILES.map(() => layer)), count).entries()) {
    for (const [index, options] of layers.entries()) {
      for (const [key, value] of Object.entries(options)) {
        files[FILES[index]].options[key + at] = JSON.parse(
          JSON.stringify(value).replaceAll("OTHER", `o${at}`),
        );
      }
    }
  }
  return files;
}

function projectWith(files) {
  return consumer({
    ...Object.fromEntries(FILES.map((name) => [`features/${name}.json`, files[name]])),
    "features/.optify/config.json": {
      areConfigurableValuesEnabled: true,
      placeholders: { onMissing: "throw" },
    },
  });
}

/** A line of TypeScript for each different result of these keys. */
function claimsAbout(root, keys) {
  const claims = new Set();
  for (const environment of [undefined, "live"]) {
    const provider = loadProviderSync(join(root, "features"), { environment });
    for (const [key, features] of keys.flatMap((key) => SELECTIONS.map((features) => [key, features]))) {
      try {
        claims.add(`fits<Options["${key}"]>(${JSON.stringify(provider.getOptions(key, features))});`);
      } catch (error) {
        // Random layers may append to a number, or refer to nothing.
        if (!(error instanceof OptifoldError)) throw error;
      }
    }
  }
  // A template is typed as what it gives, so a part of one that was selected without the rest is left out.
  return [...claims].filter((claim) => !/"(template|values|x)":/.test(claim));
}

const files = randomFiles(600);

test("the result of every selection, in every environment, has its generated type", () => {
  const root = projectWith(files);
  expect(cli(["types", "--output", "types.ts"], { cwd: root })).toMatchObject({ status: 0, stderr: "" });
  const entries = FILES.flatMap((name) => Object.entries(files[name].options));
  const claims = claimsAbout(root, [
    ...new Set(entries.flatMap(([key, value]) => (value?.$delete ? [] : key))),
  ]);
  expect(claims.length).toBeGreaterThan(2000);
  const head = 'import type { Options } from "./types.js"; declare function fits<T>(value: T): void;';
  write(root, { "claims.ts": head + claims.join("\n") });

  const { status, stdout } = typeCheck(root, ["claims.ts"]);
  const failures = Array.from(stdout.matchAll(/^claims\.ts\((\d+),.*/gm), ([message, line]) => {
    const [at] = claims[line - 1].match(/\d+/);
    const layers = FILES.map((name) => ({
      k: files[name].options[`k${at}`],
      o: files[name].options[`o${at}`],
    }));
    return `${claims[line - 1]} from ${JSON.stringify(layers)}: ${message}`;
  });
  expect(failures.sort((a, b) => a.length - b.length).slice(0, 10)).toEqual([]);
  expect([status, stdout]).toEqual([0, ""]);
});

test("the editor schema accepts every file that it was made from", () => {
  const schema = JSON.parse(cli(["types", "--json-schema"], { cwd: projectWith(files) }).stdout);
  const ajv = new Ajv({ strict: false });
  const { marker, options } = schema.definitions;
  // A key at a time, since one validator for them all would be too large to compile quickly.
  const refused = Object.entries(options.properties)
    .slice(0, 200)
    .filter(([key, own]) => {
      const validate = ajv.compile({ ...own, definitions: { marker } });
      return FILES.some((name) => key in files[name].options && !validate(files[name].options[key]));
    });
  expect(
    refused.map(([key]) => FILES.map((name) => JSON.stringify(files[name].options[key])).join(" ")),
  ).toEqual([]);
});
