import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";

/** Compiling our own schemas ahead of time keeps Ajv, and its `eval`, out of an ordinary start. */
function writeValidators() {
  const read = (name) => JSON.parse(readFileSync(`schema/${name}.json`, "utf8"));
  const names = ["feature", "config", "experiment"];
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
  writeFileSync("dist/model/validators.js", `${code}\n${source}\n`);
}

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
writeValidators();
chmodSync("dist/cli/main.js", 0o755);
