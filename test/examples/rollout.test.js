import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test, vi } from "vitest";
import { consumer } from "../support/consumers.js";
import { ROOT } from "../support/files.js";
import { cli } from "../support/processes.js";
import { saveByRename } from "../support/reloads.js";

const EXAMPLE = join(ROOT, "examples/rollout");
const USUAL = { steps: ["cart", "address", "payment", "review"], timeoutMs: 5000 };
const FAST = { steps: ["cart", "payment"], timeoutMs: 2000 };

async function start(root) {
  const child = spawn(process.execPath, [join(root, "server.js")], {
    env: { ...process.env, PORT: "0" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exit = once(child, "exit");
  onTestFinished(async () => {
    child.kill();
    await exit;
  });
  const log = [];
  createInterface(child.stdout).on("line", (line) => log.push(JSON.parse(line)));
  const logged = (wanted, count = 1) =>
    vi.waitUntil(
      () => {
        const entries = log.filter(({ event }) => event === wanted);
        return entries.length >= count && entries;
      },
      { timeout: 30_000 },
    );
  const [{ url }] = await logged("listening");
  const checkout = async (user) => (await fetch(`${url}/checkout?user=${user}`)).json();
  return { url, logged, checkout };
}

test("it follows its rules and its kill, as its README says", async () => {
  const { checkout } = await start(EXAMPLE);
  const answers = await Promise.all(["ada", "u6", "u1", "ada&app=4.1", ""].map(checkout));
  expect(answers).toEqual([FAST, FAST, USUAL, USUAL, USUAL]);
});

test("it logs an exposure for each user who reads the banner, in either variant", async () => {
  const { url, logged, checkout } = await start(EXAMPLE);
  await checkout("ada");
  const variants = { Welcome: "control", "Free shipping today": "shipping" };
  const seen = [];
  for (const id of ["u1", "u2", "u3", "u4", "u5", "u6"]) {
    const { text } = await (await fetch(`${url}/banner?user=${id}`)).json();
    seen.push({ event: "exposure", experiment: "banner", variant: variants[text], id });
  }
  expect(await logged("exposure", seen.length)).toEqual(seen);
  expect(new Set(seen.map(({ variant }) => variant))).toEqual(new Set(["control", "shipping"]));
});

test("the rollout is widened, and then killed, without a restart", async () => {
  const root = consumer();
  cpSync(EXAMPLE, root, { recursive: true });
  const { logged, checkout } = await start(root);
  const file = "features/_rollouts/checkout/fast.yaml";
  const edit = (from, to) =>
    saveByRename(root, file, readFileSync(join(root, file), "utf8").replace(from, to));
  edit("percent: 25", "percent: 100");
  await logged("reload");
  expect([await checkout("u1"), await checkout("u6")]).toEqual([FAST, FAST]);
  edit(/^kill: .*/m, "kill: true");
  await logged("reload", 2);
  expect([await checkout("ada"), await checkout("u6")]).toEqual([USUAL, USUAL]);
});

test("its features pass the strict check", () => {
  const result = cli(["check", "--strict"], { cwd: EXAMPLE });
  expect(result).toEqual({ status: 0, stdout: "0 errors, 0 warnings\n", stderr: "" });
});
