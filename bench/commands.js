import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { temporary } from "./support/data.js";
import { figure, median, printTable, verdict } from "./support/measure.js";
import { createRepository, createWideRepository } from "./support/repository.js";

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
  {
    name: "diff --ref",
    args: [BIN, "diff", "--ref", "HEAD"],
    prints: /Also affects [\d,]+ features/,
    loads: 2,
  },
  { name: "conflicts", args: [BIN, "conflicts"], prints: /Order matters at [\d,]+ paths/, status: 1 },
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

function measure(title, create, commands) {
  const root = temporary();
  create(root, 5000);
  // The cases take turns, so that a busy spell can't favour one of them.
  const rounds = Array.from({ length: 5 }, () =>
    [BARE_LOAD, ...commands].map((each) => millisecondsFor(each, root)),
  );
  const [load, ...times] = rounds[0].map((_, index) => median(rounds.map((round) => round[index])));
  const rows = commands.map(({ name, loads = 1 }, index) => {
    const ratio = times[index] / (load * loads);
    return [
      `\`${name}\``,
      figure(times[index]),
      `${figure(ratio)}× ${loads === 1 ? "one load" : "two loads"}`,
      `${TARGET}×: ${verdict(ratio <= TARGET)}`,
    ];
  });
  printTable(title, ["Command", "ms", "Ratio", "Target"], [["Only loading", figure(load), "", ""], ...rows]);
}

measure("Commands on 5,000 features, as whole processes", createRepository, COMMANDS);
measure(
  "Commands on 5,000 features that each add to one object of 5,000 entries",
  createWideRepository,
  COMMANDS.filter(({ name }) => name === "check" || name === "diff --ref"),
);
