import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporary } from "./support/data.js";
import { drive } from "./support/drive.js";
import { figure, median, printTable, verdict } from "./support/measure.js";
import { soakServer } from "./support/serve-soak.js";
import { BODIES, BULK, ONE, serveFlags, writeFlags } from "./support/served-flags.js";
import { startServer } from "./support/servers.js";

const CASES = [
  { title: "One flag", path: ONE, target: 0.7 },
  { title: "100 flags", path: BULK },
];
/** Node.js adds these to the bare server's answers by itself. */
const AUTOMATIC = ["date", "connection", "keep-alive"];
/** Keeping each revision, or each closed stream, would take several times as much. */
const MOST_GROWTH_MB = 1;

function requestsTo(path) {
  const head = `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n`;
  return BODIES.map((body) => Buffer.from(`${head}Content-Length: ${body.length}\r\n\r\n${body}`));
}

/** A server that repeats what ours answers to the first 20 users. */
async function imitate({ url }, path) {
  const answers = [];
  for (const body of BODIES.slice(0, 20)) {
    const response = await fetch(url + path, { method: "POST", body });
    const headers = [...response.headers].filter(([name]) => !AUTOMATIC.includes(name));
    answers.push({ headers: Object.fromEntries(headers), body: await response.text() });
  }
  const file = join(scratch, "answers.json");
  writeFileSync(file, JSON.stringify(answers));
  return startServer(new URL("support/bare-server.js", import.meta.url), [file]);
}

/** Pairs of results, the bare server's and ours. The two take turns, so that a slow spell falls on both. */
async function compare(path) {
  const requests = requestsTo(path);
  const pairs = [];
  // Fresh servers in each round, as one process can be luckier than the next for its whole life.
  for (let round = 0; round < 3; round++) {
    const ours = await serveFlags(root);
    const bare = await imitate(ours, path);
    for (const server of [bare, ours]) await drive(server, requests, 1200);
    for (let turn = 0; turn < 3; turn++)
      pairs.push([await drive(bare, requests, 700), await drive(ours, requests, 700)]);
    await Promise.all([bare.stop(), ours.stop()]);
  }
  return pairs;
}

const [root, scratch] = [writeFlags(), temporary()];
const rows = [];
for (const { title, path, target } of CASES) {
  const pairs = await compare(path);
  const figures = (side) =>
    ["perSecond", "p99Ms", "cpuMicros"].map((name) => figure(median(pairs.map((pair) => pair[side][name]))));
  const share = median(pairs.map(([bare, ours]) => ours.perSecond / bare.perSecond));
  const goal = target ? `${target * 100}%: ${verdict(share >= target)}` : "";
  rows.push(
    [title, "Bare `node:http`", ...figures(0), "", ""],
    [title, "`optifold serve`", ...figures(1), `${figure(share * 100)}%`, goal],
  );
}
printTable(
  "Serving flags to 50 connections",
  ["Answer", "Server", "Requests a second", "99th percentile, ms", "CPU a request, µs", "Of bare", "Target"],
  rows,
);

const soak = await soakServer({ streams: 500, stages: 4, reloads: 30 });
const { reloads, requests, failed, dropped, missed, heaps } = soak;
// The heap grows in the first stage whatever the program does, as V8 compiles what runs often.
const isMet = failed + dropped + missed === 0 && heaps.at(-1) - heaps[0] <= MOST_GROWTH_MB;
printTable(
  "Reloading `optifold serve` under load, with 500 event streams open",
  ["Measure", "Result"],
  [
    ["Reloads", `${reloads}; ${missed} not told to every stream`],
    ["Requests", `${requests}; ${failed} failed`],
    ["Streams", `${dropped} dropped`],
    ["Heap after each quarter", `${heaps.map(figure).join(", ")} MB`],
    ["Target", `none failed, dropped or untold, and a level heap: ${verdict(isMet)}`],
  ],
);
if (!isMet) process.exitCode = 1;
