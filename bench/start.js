import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { figure, median, printTable, verdict } from "./support/measure.js";

const SCRIPTS = ["support/empty.js", "support/first-read.js"];
const ROUNDS = 41;

/** The time from starting a process until it has ended, and what it printed. */
function run(script, env) {
  const path = fileURLToPath(new URL(script, import.meta.url));
  const start = performance.now();
  const output = execFileSync(process.execPath, [path], { encoding: "utf8", env });
  return { ms: performance.now() - start, output };
}

function rowFor(title, env) {
  const rounds = Array.from({ length: ROUNDS }, () => SCRIPTS.map((script) => run(script, env)));
  assert.equal(rounds[0][1].output, "Hi");
  const [bare, ours] = SCRIPTS.map((_, index) => median(rounds.map((round) => round[index].ms)));
  return [
    title,
    figure(ours),
    figure(bare),
    `${figure(ours / bare)}×`,
    `Within 2.2×: ${verdict(ours / bare <= 2.2)}`,
  ];
}

// Node.js reads that variable's certificates at every start, which slows the bare process and so flatters the ratio.
const { NODE_EXTRA_CA_CERTS } = process.env;
printTable(
  "A process that loads `features/` and reads once, in ms",
  ["Variables", "With optifold", "An empty module", "Ratio", "Target"],
  [
    rowFor("None", {}),
    ...(NODE_EXTRA_CA_CERTS ? [rowFor("`NODE_EXTRA_CA_CERTS`", { NODE_EXTRA_CA_CERTS })] : []),
  ],
);
