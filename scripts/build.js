import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { writeDeclarations } from "./declarations.js";
import { writeEngines } from "./engines.js";
import { licenceOf, packagesOf } from "./licences.js";
import { writeModules } from "./modules.js";
import { writePage } from "./page.js";
import { validatorsSource } from "./validators.js";

rmSync("dist", { recursive: true, force: true });
const declarations = writeDeclarations();
const validators = validatorsSource();
const [inputs] = await Promise.all([
  Promise.all([writeEngines(), writeModules("esm", validators), writeModules("cjs", validators)]),
  writePage(validators),
  declarations,
]);
const libraries = packagesOf(inputs.flat().map((path) => resolve(path)));
writeFileSync("dist/LICENSES.txt", libraries.map(licenceOf).join("\n\n"));
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs", "sideEffects": false }\n');
chmodSync("dist/cli/main.js", 0o755);
