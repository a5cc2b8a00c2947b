import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test, vi } from "vitest";
import { consumer } from "../support/consumers.js";
import { ROOT, write } from "../support/files.js";
import { cli } from "../support/processes.js";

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

test("it rolls out, logs assignments and obeys the kill switch, as its README says", async () => {
  const { url, logged, checkout } = await start(EXAMPLE);
  expect([await checkout("ada"), await checkout(""), await checkout("bob")]).toEqual([USUAL, USUAL, FAST]);

  await fetch(`${url}/kill-switch`, { method: "PUT" });
  expect(await checkout("bob")).toEqual(USUAL);
  await fetch(`${url}/kill-switch`, { method: "DELETE" });
  expect(await checkout("fay")).toEqual(FAST);

  expect(await logged("assignment", 2)).toEqual(
    ["bob", "fay"].map((user) => ({
      event: "assignment",
      user,
      experiment: "fast-checkout",
      variant: "fast",
    })),
  );
});

test("raising the coverage widens the rollout without a restart", async () => {
  const root = consumer();
  cpSync(EXAMPLE, root, { recursive: true });
  const { logged, checkout } = await start(root);
  const file = "features/_experiments/fast-checkout.yaml";
  write(root, { [file]: readFileSync(join(root, file), "utf8").replace("coverage: 0.25", "coverage: 1") });
  await logged("reload");
  expect([await checkout("ada"), await checkout("bob")]).toEqual([FAST, FAST]);
});

test("its features pass the strict check", () => {
  const result = cli(["check", "--strict"], { cwd: EXAMPLE });
  expect(result).toEqual({ status: 0, stdout: "0 errors, 0 warnings\n", stderr: "" });
});
