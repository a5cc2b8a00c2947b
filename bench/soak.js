import { printTable, verdict } from "./support/measure.js";
import { MOST_RETAINED, soak } from "./support/soak-run.js";

const MIB = 1024 * 1024;
/** Keeping the files and values of every revision would take many times as much. */
const MOST_GROWTH = 2 * MIB;

// The heap grows at first whatever the program does, as V8 compiles what runs often.
const result = await soak({ reloads: 1000, warmUp: 999 });
const { swapped, refused, wrong, requests, overtaken, failed, mixed, retained, heapBefore, heapAfter } =
  result;
const inMib = (bytes) => `${(bytes / MIB).toFixed(1)} MiB`;

const isMet =
  wrong + failed + mixed === 0 && retained <= MOST_RETAINED && heapAfter - heapBefore <= MOST_GROWTH;
printTable(
  "1,000 reloads under HTTP load",
  ["Measure", "Result"],
  [
    ["Reloads", `${swapped} served, ${refused} refused as broken, ${wrong} wrong`],
    ["Requests", `${requests}, ${overtaken} of them across a reload; ${failed} failed, ${mixed} mixed`],
    ["Heap", `${inMib(heapBefore)} before, ${inMib(heapAfter)} after; ${retained} old revisions retained`],
    ["Target", `none wrong, failed or mixed, and a level heap: ${verdict(isMet)}`],
  ],
);
if (!isMet) process.exitCode = 1;
