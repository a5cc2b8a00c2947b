import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";

/** Compiling our own schemas ahead of time keeps Ajv, and its `eval`, out of an ordinary start. */
export function validatorsSource() {
  const read = (name) => JSON.parse(readFileSync(`schema/${name}.json`, "utf8"));
  const names = ["feature", "config", "experiment", "rollout", "segment"];
  const schemas = Object.fromEntries(names.map((name) => [`${name}.json`, read(name)]));
  const ajv = new Ajv({
    schemas,
    allErrors: true,
    verbose: true,
    strict: false,
    code: { source: true, esm: true },
  });
  const code = standalone(ajv, Object.fromEntries(names.map((name) => [name, `${name}.json`])));
  if (code.includes("require(")) throw new Error("A keyword in schema/ needs Ajv at run time. Use another.");
  const source = `export const featureSchema = ${JSON.stringify(read("feature"))};`;
  return `${code}\n${source}\n`;
}
