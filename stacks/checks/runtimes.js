import { printsShop } from "../support/project.js";

// Without require(esm), only a real CommonJS build can be required.
const node = (major) => [`node_modules/node-${major}/bin/node`, "--no-experimental-require-module"];

const RUNTIMES = {
  "Node.js 20": node(20),
  "Node.js 22": node(22),
  "Node.js 24": node(24),
  Bun: ["node_modules/.bin/bun"],
  Deno: ["node_modules/.bin/deno", "run", "--allow-read", "--allow-env", "--allow-sys"],
};

export const checks = {};
for (const [name, [binary, ...args]] of Object.entries(RUNTIMES)) {
  checks[`${name}, import`] = (project) => printsShop(project.run(project.path(binary), ...args, "read.mjs"));
  checks[`${name}, require`] = (project) =>
    printsShop(project.run(project.path(binary), ...args, "read.cjs"));
}
