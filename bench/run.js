import { execFileSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { fileURLToPath } from "node:url";

const ALL = [
  "flags",
  "reads",
  "templates",
  "start",
  "loading",
  "pauses",
  "http",
  "serve",
  "heap",
  "commands",
  "usage",
  "population",
  "soak",
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : ALL;
if (!chosen.every((name) => ALL.includes(name))) throw new Error(`Choose among ${ALL.join(", ")}.`);

console.log(
  `Node.js ${process.version}, ${process.platform}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`,
);
for (const name of chosen) {
  execFileSync(process.execPath, ["--expose-gc", fileURLToPath(new URL(`${name}.js`, import.meta.url))], {
    stdio: "inherit",
  });
}
