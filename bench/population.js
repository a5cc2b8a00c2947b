import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { temporary } from "./support/data.js";
import { figure, printTable, verdict } from "./support/measure.js";

const BIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const WATCHER = new URL("./support/heap-watcher.js", import.meta.url).href;
const SIZES = [10_000, 100_000, 1_000_000];
const ROLLOUTS = 200;
const EDITED = 5;
/** Level memory: a hundred times the lines may take this much more heap. */
const MOST_GROWTH_MB = 2;

function writeRevision(root, percent) {
  const files = {
    "_segments/staff": { members: { jsonPointer: "/user/email", endsWith: "@example.com" } },
    "_experiments/trial": {
      unit: "/user/id",
      coverage: percent / 100,
      variants: [{ name: "control" }, { name: "treatment", features: ["f0"] }],
    },
  };
  for (let index = 0; index < ROLLOUTS; index++) {
    const inCountries = { jsonPointer: "/country", in: ["CA", "US"] };
    const rules = [
      { conditions: { segment: "staff" } },
      { conditions: inCountries, percent: index < EDITED ? percent : 10 },
    ];
    files[`f${index}`] = { options: { [`key${index}`]: true } };
    files[`_rollouts/f${index}`] = { unit: "/user/id", rules };
  }
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, "features", `${name}.json`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, JSON.stringify(content));
  }
}

function lineFor(index) {
  const user = { id: `user-${index}`, email: `user${index}@${index % 100 ? "mail.test" : "example.com"}` };
  return `${JSON.stringify({ user, country: ["CA", "US", "DE", "FR"][index % 4], app: { version: "4.2.1" } })}\n`;
}

function run(root, size, nodeArgs = []) {
  const args = [...nodeArgs, BIN, "diff", "--ref", "HEAD", "--population", "people.jsonl", "--json"];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  const { population } = status === 0 ? JSON.parse(stdout) : {};
  if (population?.size !== size || population.features.length !== EDITED)
    throw new Error(`diff exited with ${status}:\n${stderr}${stdout.slice(-1000)}`);
  return { seconds, stderr };
}

const root = temporary();
writeRevision(root, 10);
const identity = ["-c", "user.name=Bench", "-c", "user.email=bench@example.com"];
for (const args of [
  ["init", "--quiet"],
  ["add", "--all"],
  ["commit", "--quiet", "--message", "Start"],
])
  execFileSync("git", [...identity, ...args], { cwd: root });
writeRevision(root, 25);

const file = join(root, "people.jsonl");
let written = 0;
const results = SIZES.map((size) => {
  for (; written < size; written += 10_000)
    appendFileSync(file, Array.from({ length: 10_000 }, (_, index) => lineFor(written + index)).join(""));
  // Collecting garbage to measure the heap takes time, so that has a run of its own.
  const heap = JSON.parse(run(root, size, ["--expose-gc", "--import", WATCHER]).stderr);
  return { size, megabytes: statSync(file).size / 1e6, seconds: run(root, size).seconds, ...heap };
});

printTable(
  `diff --population, with ${EDITED} of ${ROLLOUTS} rollouts and one experiment edited, as a whole process`,
  ["Lines", "File, MB", "Seconds", "Most live heap, MB", "Peak resident, MB", "Heap level"],
  results.map(({ size, megabytes, seconds, heapMb, residentMb }) => [
    ...[size, megabytes, seconds, heapMb, residentMb].map(figure),
    verdict(heapMb <= results[0].heapMb + MOST_GROWTH_MB),
  ]),
);
