import assert from "node:assert/strict";
import { generate } from "./support/data.js";
import { figure, inTurns, printTable, verdict } from "./support/measure.js";
import { READERS } from "./support/readers.js";
import { WORKLOADS } from "./support/requests.js";
import { timeReads } from "./support/time-reads.js";

const CASES = [
  { workload: "repeating", title: "64 repeating requests of 2 features", target: 7, against: ["baseline"] },
  {
    workload: "live",
    title: "50,000 requests; 60 live features, each on at 0.2",
    target: 20,
    against: ["baseline", "ycb"],
  },
  {
    workload: "distinct",
    title: "50,000 different lists of 8 features that touch the key",
    target: 3,
    against: ["baseline"],
  },
];

function checkAgreement(data, requests) {
  const [ours, ...peers] = ["optifold", "baseline", "ycb"].map((name) => READERS[name](data));
  for (const request of requests) {
    const expected = JSON.stringify(ours(request));
    for (const peer of peers) assert.equal(JSON.stringify(peer(request)), expected);
  }
}

function rowFor({ workload, title, target, against }, data) {
  checkAgreement(data, WORKLOADS[workload](data));
  const names = Object.keys(READERS);
  const medians = inTurns(
    import.meta.url,
    names.map((name) => [workload, name]),
    3,
  );
  const times = Object.fromEntries(names.map((name, index) => [name, medians[index]]));
  const ratios = against.map((name) => times[name] / times.optifold);
  const shown = against.map((name, index) => `${figure(ratios[index])}× ${name}`).join(", ");
  return [
    title,
    ...Object.values(times).map(figure),
    shown,
    `${target}×: ${verdict(Math.min(...ratios) >= target)}`,
  ];
}

const data = generate();
const [workload, reader] = process.argv.slice(2);
if (workload) console.log(timeReads(READERS[reader](data), WORKLOADS[workload](data)));
else
  printTable(
    "Reads, in ns",
    ["Case", ...Object.keys(READERS), "Ratio", "Target"],
    CASES.map((each) => rowFor(each, data)),
  );
