import { join } from "node:path";
import { generate, temporary, writeDirectory } from "./support/data.js";
import { figure, inChild, median, printTable, verdict } from "./support/measure.js";

const CASES = {
  plain: "One changed file, without schemas",
  zod: "One changed file, with Zod schemas",
  defaults: "Every key of the defaults changed, with Zod schemas",
  source: "An unchanged source, with Zod schemas",
};
const TARGET = 1.5;

const directory = writeDirectory(join(temporary(), "features"), generate(10_000));
const script = new URL("support/pause-once.js", import.meta.url);
const names = Object.keys(CASES);
const rounds = Array.from({ length: Number(process.env.ROUNDS ?? 5) }, () =>
  Object.fromEntries(names.map((name) => [name, inChild(script, name, directory)])),
);
const of = (name, field) => median(rounds.map((round) => round[name][field]));
const ratio = of("zod", "pause") / of("plain", "pause");

printTable(
  "Pauses of the event loop during a reload of 10,000 features",
  ["Case", "Longest pause", "Whole reload", "Target"],
  names.map((name) => [
    CASES[name],
    `${figure(of(name, "pause"))} ms`,
    `${figure(of(name, "ms"))} ms`,
    name === "zod"
      ? `${figure(ratio)}× the pause without, within ${TARGET}×: ${verdict(ratio <= TARGET)}`
      : "",
  ]),
);
