import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

function demand(field, found, wanted) {
  if (isDeepStrictEqual(Object.entries(found ?? {}), Object.entries(wanted))) return;
  throw new Error(`In package.json, ${field} must be ${JSON.stringify(wanted)}.`);
}

function entryOf([subpath, conditions]) {
  const entry = conditions.default.replace(/^\.\/dist\/|\.js$/g, "");
  const [esm, cjs] = [`./dist/${entry}.js`, `./dist/cjs/${entry}.js`];
  // Only bundlers know "module". It gives them the ES modules even for a require(), and so just one copy.
  demand(`exports["${subpath}"]`, conditions, { module: esm, require: cjs, default: esm });
  const name = subpath.slice(2);
  // TypeScript doesn't read `exports` under "module": "commonjs".
  if (name)
    demand(`typesVersions["*"].${name}`, manifest.typesVersions["*"][name], [`./dist/cjs/${entry}.d.ts`]);
  return entry;
}

/** The file behind each subpath of the package, from src/ and without its extension. */
export const ENTRIES = Object.entries(manifest.exports)
  .filter(([, target]) => typeof target === "object")
  .map(entryOf);

const PEERS = Object.keys(manifest.peerDependencies);

function isAmong(packages, specifier) {
  return specifier.startsWith("node:") || packages.some((name) => `${specifier}/`.startsWith(`${name}/`));
}

/** Whether users have this module. Whatever else the source imports is built into dist/. */
export function isInstalled(specifier) {
  // The server behind `optifold serve` imports this helper, and must run where Hono isn't installed.
  if (specifier === "hono/ws") return false;
  return isAmong([...PEERS, ...Object.keys(manifest.dependencies)], specifier);
}

/** Whether the public types may not name this module. Users have chosen only Node.js, the peers and their schemas. */
export function isForeignType(specifier) {
  return !isAmong([...PEERS, "@standard-schema/spec"], specifier);
}
