import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";

/** Ajv copies its whole list of errors for each faulty item, so a long list of mistakes would take minutes. */
function appendingErrors(code) {
  if (!code.includes("vErrors.concat("))
    throw new Error("Ajv gathers errors in another way now. Check its speed.");
  const append = "function append(list, more) { for (const each of more) list.push(each); return list; }";
  return `${code.replaceAll("vErrors.concat(", "append(vErrors, ")}\n${append}`;
}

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
  return `${appendingErrors(code)}\n${source}\n`;
}
