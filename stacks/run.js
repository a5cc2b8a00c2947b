import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { run } from "./support/commands.js";
import { Project, ROOT } from "./support/project.js";

const STACKS = readdirSync(join(ROOT, "stacks/checks")).map((file) => basename(file, ".js"));
const USAGE = `Usage: node stacks/run.js [--keep] [--tarball FILE] [${STACKS.join(" | ")}]...`;
// One project can wait for the registry while the other has the processor.
const AT_ONCE = 2;

function readArguments() {
  try {
    const options = { keep: { type: "boolean" }, tarball: { type: "string" } };
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    const unknown = positionals.find((name) => !STACKS.includes(name));
    if (unknown !== undefined) throw new Error(`There is no stack "${unknown}".`);
    return { ...values, names: positionals.length > 0 ? [...new Set(positionals)] : [...STACKS] };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

async function pack(work) {
  const folder = join(work, "tarball");
  mkdirSync(folder);
  await run("npm", ["pack", "--pack-destination", folder], { cwd: ROOT });
  return join(folder, readdirSync(folder)[0]);
}

const totals = { passed: 0, failed: 0 };

/** Reports one check, and says whether it passed. A failure doesn't stop the others. */
async function check(title, body) {
  const start = performance.now();
  try {
    await body();
    console.log(`ok    ${title} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
    totals.passed++;
    return true;
  } catch (error) {
    console.log(`FAIL  ${title}\n${error.message.replace(/^/gm, "      ")}`);
    totals.failed++;
    return false;
  }
}

async function checkStack(name, work, tarball) {
  const { checks, ...setup } = await import(`./checks/${name}.js`);
  const project = new Project(join(work, name));
  if (!(await check(`${name}: install`, () => project.install(name, tarball, setup)))) return;
  for (const [title, body] of Object.entries(checks)) await check(`${name}: ${title}`, () => body(project));
}

const { names, keep, tarball: given } = readArguments();
// Outside the checkout, so that nothing can resolve from its node_modules.
const work = mkdtempSync(join(tmpdir(), "optifold-stacks-"));
try {
  const tarball = given ? resolve(given) : await pack(work);
  const worker = async () => {
    while (names.length > 0) await checkStack(names.shift(), work, tarball);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, worker));
} finally {
  if (keep) console.log(`The projects are in ${work}.`);
  else rmSync(work, { recursive: true, force: true });
}
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 ? 1 : 0;
