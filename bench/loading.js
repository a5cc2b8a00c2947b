import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { generate, temporary, writeDirectory } from "./support/data.js";
import { figure, inChild, median, printTable, verdict } from "./support/measure.js";

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const CASES = ["bare", "files", "bundle", "reload"];

/** The medians of seven rounds of each case. */
function measure(amount) {
  const root = temporary();
  const [directory, bundle] = [
    writeDirectory(join(root, "features"), generate(amount)),
    join(root, "bundle.json"),
  ];
  execFileSync(process.execPath, [CLI, "bundle", "--dir", directory, "--output", bundle]);
  const script = new URL("support/load-once.js", import.meta.url);
  const rounds = Array.from({ length: 7 }, () =>
    CASES.map((name) => inChild(script, name, directory, bundle)),
  );
  for (const { value } of rounds[0].slice(2)) assert.deepEqual(value, rounds[0][1].value);
  const medians = (index) =>
    ["ms", "mb", "sinceStart"].map((field) => [field, median(rounds.map((round) => round[index][field]))]);
  return Object.fromEntries(CASES.map((name, index) => [name, Object.fromEntries(medians(index))]));
}

const [tiny, small, large] = [10, 1000, 10_000].map(measure);
const row = (title, ours, theirs, unit, target, mustBe) => {
  const ratio = mustBe === "faster" ? theirs / ours : ours / theirs;
  const isMet = mustBe === "faster" ? ratio >= target : ratio <= target;
  const wording = mustBe === "faster" ? `${target}× faster` : `within ${target}×`;
  return [
    title,
    `${figure(ours)} ${unit}`,
    `${figure(theirs)} ${unit}`,
    `${figure(ratio)}×`,
    `${wording}: ${verdict(isMet)}`,
  ];
};

printTable(
  "Loading",
  ["Case", "This", "Against", "Ratio", "Target"],
  [
    row(
      "1,000 files, against only listing, reading and parsing them",
      small.files.ms,
      small.bare.ms,
      "ms",
      2,
    ),
    row("10,000 files, against the same", large.files.ms, large.bare.ms, "ms", 2),
    row("10,000 files against 1,000: time", large.files.ms, small.files.ms, "ms", 12),
    row("10,000 files against 1,000: heap", large.files.mb, small.files.mb, "MB", 12),
    row("A bundle of 10,000, against its files", large.bundle.ms, large.files.ms, "ms", 5, "faster"),
    row(
      "Reloading one changed file of 10,000, against a full load",
      large.reload.ms,
      large.files.ms,
      "ms",
      5,
      "faster",
    ),
  ],
);

const starts = Object.entries({ 10: tiny, "1,000": small, "10,000": large });
printTable(
  "From process start to the first read, in ms",
  ["Features", "From files", "From a bundle"],
  starts.map(([amount, { files, bundle }]) => [amount, figure(files.sinceStart), figure(bundle.sinceStart)]),
);
