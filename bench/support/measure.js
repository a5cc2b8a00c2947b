import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** The heap in use once all garbage is gone, in MB. It needs `--expose-gc`. */
export function heapMb() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed / 1e6;
}

/** Runs a script in a fresh process, so that no case warms up or slows down another, and parses its output. */
export function inChild(script, ...args) {
  const options = { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] };
  return JSON.parse(execFileSync(process.execPath, ["--expose-gc", fileURLToPath(script), ...args], options));
}

/** For each list of arguments, the median of what the script prints. They take turns, each time in a fresh process. */
export function inTurns(script, contenders, rounds = 5) {
  const results = Array.from({ length: rounds }, () =>
    contenders.map((args) => inChild(script, ...args.map(String))),
  );
  return contenders.map((_, index) => median(results.map((round) => round[index])));
}

export function figure(value) {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function verdict(isMet) {
  return isMet ? "met" : "MISSED";
}

export function printTable(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`);
  console.log(`\n## ${title}\n\n${lines.join("\n")}`);
}
