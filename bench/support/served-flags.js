import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { temporary } from "./data.js";
import { COUNTRIES, TARGETED } from "./flag-sdks.js";
import { startServer } from "./servers.js";

const BIN = new URL("../../dist/cli/main.js", import.meta.url);
const NAMES = Array.from({ length: 100 }, (_, index) => `flag${index}`);

export const BULK = "/ofrep/v1/evaluate/flags";
export const ONE = `${BULK}/${NAMES[0]}`;

/** The bodies that 10,000 users send. */
export const BODIES = Array.from({ length: 10_000 }, (_, index) =>
  JSON.stringify({
    context: { targetingKey: `user-${index}`, country: COUNTRIES[index % COUNTRIES.length] },
  }),
);

export function save(root, name, content) {
  const path = join(root, `${name}.json`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(join(root, ".draft"), JSON.stringify(content));
  renameSync(join(root, ".draft"), path);
}

/** A directory of 100 flags, each an option key of its own that is on for half of the ids in two of four countries. */
export function writeFlags() {
  const root = temporary();
  save(root, "_defaults", { options: Object.fromEntries(NAMES.map((name) => [name, false])) });
  const rules = [{ conditions: { jsonPointer: "/country", in: TARGETED }, percent: 50 }];
  for (const name of NAMES) {
    save(root, name, { options: { [name]: true } });
    save(root, `_rollouts/${name}`, { unit: "/targetingKey", rules });
  }
  return root;
}

export function serveFlags(root) {
  return startServer(BIN, ["serve", "--dir", root, "--port", "0", "--expose", ...NAMES]);
}
