import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { generate, pick, seeded, temporary, writeDirectory } from "./support/data.js";
import { figure, median, printTable, verdict } from "./support/measure.js";

const TARGET = 3;
const SOURCE_FILES = 20_000;
const FEATURES = 1000;
const ROUNDS = 9;
const ROOT = fileURLToPath(new URL("..", import.meta.url));
const LIBRARY = new URL("../dist/index.js", import.meta.url).href;

/** Lists directories, and reads each of their files as text. */
const READ = `
  import { readdirSync, readFileSync } from "node:fs";
  const read = (folder) => {
    let files = 0;
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory()) files += read(folder + "/" + entry.name);
      else if (readFileSync(folder + "/" + entry.name, "utf8")) files++;
    }
    return files;
  };`;

/** Every command has to parse the features, so the second of these is the least that `usage` could take. */
const BASELINES = [
  { name: "Reading all files, and parsing none", script: `console.log(read("src") + read("features") - 1)` },
  {
    name: "Reading the source files, and loading the features",
    script: `const { loadProviderSync } = await import(${JSON.stringify(LIBRARY)});
      console.log(read("src") + loadProviderSync("features").features().length)`,
  },
];

/** Copies of this project's own code, so that quotes are as common as in real life. Every tenth names a feature. */
function createProject(root) {
  const data = generate(FEATURES);
  writeDirectory(join(root, "features"), data);
  const texts = readdirSync(join(ROOT, "src"), { recursive: true })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => readFileSync(join(ROOT, "src", path), "utf8"));
  const random = seeded(1);
  let bytes = 0;
  for (let index = 0; index < SOURCE_FILES; index++) {
    const folder = join(root, "src", `package${Math.floor(index / 500)}`, `module${Math.floor(index / 20)}`);
    const { name, key } = pick(random, data.features);
    const text =
      pick(random, texts) + (index % 10 === 0 ? `provider.getOptions("${key}", ["${name}"]);\n` : "");
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `file${index}.ts`), text);
    bytes += Buffer.byteLength(text);
  }
  writeFileSync(join(root, ".gitignore"), "dist/\n*.log\n");
  execFileSync("git", ["init", "--quiet"], { cwd: root });
  execFileSync("git", ["add", "--all"], { cwd: root });
  return bytes;
}

function timed(args, cwd) {
  const start = performance.now();
  const stdout = execFileSync(process.execPath, args, { cwd, stdio: "pipe", maxBuffer: 2 ** 30 });
  return { ms: performance.now() - start, result: JSON.parse(stdout) };
}

const root = temporary();
const bytes = createProject(root);
// The cases take turns, and each round gives its own ratios, so that a busy spell can't favour one of them.
const rounds = Array.from({ length: ROUNDS }, () => {
  const baselines = BASELINES.map(({ script }) => timed(["--input-type=module", "-e", READ + script], root));
  const usage = timed([join(ROOT, "dist/cli/main.js"), "usage", "--json"], root);
  for (const { result } of baselines) assert.equal(result, SOURCE_FILES + FEATURES);
  assert.equal(usage.result.features.flatMap(({ references }) => references).length, SOURCE_FILES / 10);
  return { usage: usage.ms, baselines: baselines.map(({ ms }) => ms) };
});
const rows = BASELINES.map(({ name }, index) => {
  const ratio = median(rounds.map(({ usage, baselines }) => usage / baselines[index]));
  const ms = median(rounds.map(({ baselines }) => baselines[index]));
  return [name, figure(ms), `${figure(ratio)}×`, `${TARGET}×: ${verdict(ratio <= TARGET)}`];
});
printTable(
  `\`usage\` on 20,000 source files (${figure(bytes / 1e6)} MB) and 1,000 features, as whole processes`,
  ["Case", "ms", "`usage` takes", "Target"],
  [["`usage --json`", figure(median(rounds.map(({ usage }) => usage))), "", ""], ...rows],
);
