// Times each review command as a whole process, against a process that only loads the same features.
// Usage: npm run build && node bench/commands.js [features] [rounds]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { generate } from "./commands-data.js";

const [FEATURES = 5000, ROUNDS = 5] = process.argv.slice(2).map(Number);
const TARGET = 3;
const BIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const LIBRARY = new URL("../dist/index.js", import.meta.url).href;

const BARE_LOAD = {
  name: "bare load",
  args: [
    "--input-type=module",
    "-e",
    `(await import(${JSON.stringify(LIBRARY)})).loadProviderSync("features")`,
  ],
  prints: /^$/,
};

/** `prints` shows that the command did its work, and `loads` is how many loads that work includes. */
const COMMANDS = [
  { name: "explain", args: [BIN, "explain", "key0.prompt", "F100", "F200", "F300"], prints: /slot style/ },
  { name: "diff", args: [BIN, "diff", "--from", "F100,F200", "--to", "F100,F300"], prints: /^ {2}\+ key/m },
  { name: "diff --ref", args: [BIN, "diff", "--ref", "HEAD"], prints: /Also affects \d+ features/, loads: 2 },
  { name: "conflicts", args: [BIN, "conflicts"], prints: /Order matters at \d+ paths/, status: 1 },
  { name: "check", args: [BIN, "check"], prints: /^0 errors, 0 warnings/ },
  { name: "report", args: [BIN, "report", "--output", "report.html"], prints: /^/ },
];

function millisecondsFor({ name, args, prints, status = 0 }, cwd) {
  const start = performance.now();
  const result = spawnSync(process.execPath, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
  const elapsed = performance.now() - start;
  if (result.status === status && prints.test(result.stdout)) return elapsed;
  throw new Error(`${name} exited with ${result.status}:\n${result.stderr}${result.stdout.slice(0, 1000)}`);
}

/** The cases take turns and keep their best time, so that a busy spell can't favour one of them. */
function bestTimes(cases, cwd) {
  const rounds = Array.from({ length: ROUNDS }, () => cases.map((each) => millisecondsFor(each, cwd)));
  return cases.map((_, index) => Math.min(...rounds.map((round) => round[index])));
}

const help = spawnSync(process.execPath, [BIN, "--help"], { encoding: "utf8" }).stdout;
const commands = COMMANDS.filter(({ args }) => help.includes(`\n  ${args[1]} `));
const root = mkdtempSync(join(tmpdir(), "optifold-bench-"));
try {
  generate(root, FEATURES);
  const [load, ...times] = bestTimes([BARE_LOAD, ...commands], root);
  const row = (name, time) => `${name.padEnd(12)}${time.toFixed(0).padStart(6)} ms`;
  console.log(`${FEATURES} features, best of ${ROUNDS}, Node ${process.version}, ${cpus()[0]?.model}\n`);
  console.log(row(BARE_LOAD.name, load));
  for (const [index, { name, loads = 1 }] of commands.entries()) {
    const ratio = times[index] / (load * loads);
    const against = loads === 1 ? "one load " : "two loads";
    const verdict = ratio <= TARGET ? "met" : "MISSED";
    console.log(`${row(name, times[index])}  ${ratio.toFixed(2)}× ${against}  target ${TARGET}×  ${verdict}`);
    if (ratio > TARGET) process.exitCode = 1;
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}
