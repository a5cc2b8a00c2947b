import { spawnSync } from "node:child_process";
import { printsShop } from "../support/project.js";

const DENO_FLAGS = ["run", "--allow-read", "--allow-env", "--allow-sys"];
// Without require(esm), only a real CommonJS build can be required. Node.js 22.3 doesn't have it at all.
const NO_REQUIRE_ESM = ["--no-experimental-require-module"];
const NODE_FLAGS = {
  "20.19.3": NO_REQUIRE_ESM,
  "22.3.0": [],
  "22.22.3": NO_REQUIRE_ESM,
  "24.16.0": NO_REQUIRE_ESM,
};

export const checks = {};

function addRuntime(name, binary, flags) {
  const reads = (program) => (project) => printsShop(project.run(project.path(binary), ...flags, program));
  checks[`${name}, import`] = reads("read.mjs");
  checks[`${name}, require`] = reads("read.cjs");
}

/** The makers of Node.js don't publish it on npm, as those of Bun and Deno do, so it comes from conda-forge. */
function addNode(version, flags) {
  const folder = `node-${version}`;
  const wanted = ["--override-channels", "--channel", "conda-forge", `nodejs=${version}`];
  checks[`Node.js ${version}, install`] = (project) =>
    project.run("micromamba", "create", "--yes", "--prefix", project.path(folder), ...wanted);
  addRuntime(`Node.js ${version}`, `${folder}/bin/node`, flags);
}

addRuntime("Bun", "node_modules/.bin/bun", []);
addRuntime("Deno", "node_modules/.bin/deno", DENO_FLAGS);
if (spawnSync("micromamba", ["--version"]).error) {
  console.log("SKIP  runtimes: Node.js 20, 22 and 24. To check them, put micromamba on the PATH.");
} else {
  for (const [version, flags] of Object.entries(NODE_FLAGS)) addNode(version, flags);
}
