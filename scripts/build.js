import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { build } from "esbuild";

/** Compiling our own schemas ahead of time keeps Ajv, and its `eval`, out of an ordinary start. */
function writeValidators() {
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
  writeFileSync("dist/model/validators.js", `${code}\n${source}\n`);
}

/** Every report holds a copy of these libraries, and most of them have no licence comment of their own. */
function licencesOf(inputs) {
  const folders = Object.keys(inputs).flatMap(
    (path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
  );
  return [...new Set(folders)]
    .sort()
    .concat(".")
    .map((folder) => {
      const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
      const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
      if (!file) throw new Error(`${name} has no licence file to go into the report's page.`);
      // A browser drops carriage returns before it checks the script against its hash.
      const text = readFileSync(`${folder}/${file}`, "utf8").replaceAll("\r\n", "\n").trim();
      return `/*! ${name} ${version}\n\n${text}\n*/\n`;
    });
}

/** The script and the style sheet that `optifold report` puts into each page. */
async function writePage() {
  const validators = ({ onResolve }) =>
    onResolve({ filter: /\/validators\.js$/ }, () => ({ path: resolve("dist/model/validators.js") }));
  const { outputFiles, metafile } = await build({
    entryPoints: { page: "src/review/report/page/main.ts" },
    outdir: "dist/review/report",
    bundle: true,
    minify: true,
    target: "es2023",
    legalComments: "eof",
    metafile: true,
    write: false,
    plugins: [{ name: "validators", setup: validators }],
  });
  for (const { path, text } of outputFiles) {
    // esbuild escapes a closing tag, but liquidjs also has "<!--" in a string, which changes how HTML ends a script.
    const code = text.replaceAll("<!--", "\\x3c!--");
    writeFileSync(path, path.endsWith(".js") ? code + licencesOf(metafile.inputs).join("") : code);
  }
}

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
writeValidators();
await writePage();
chmodSync("dist/cli/main.js", 0o755);
