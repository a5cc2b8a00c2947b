import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/files.js";
import { BIN, cli, node } from "../support/processes.js";
import { findProgram } from "../support/programs.js";
import { project } from "../support/project.js";

/** Many times what a pipe holds. */
const LARGE = { text: "x".repeat(1_000_000) };

function start(files, ...args) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd: project(files).root });
  return { child, closed: once(child, "close") };
}

async function textOf(stream) {
  return Buffer.concat(await stream.toArray()).toString();
}

describe("pipes", () => {
  test("a slow reader gets the whole result", async () => {
    const { child, closed } = start({ "a.json": { options: LARGE } }, "dump", "a");
    const chunks = [];
    for await (const chunk of child.stdout) {
      chunks.push(chunk);
      await pause(20);
    }
    expect(JSON.parse(Buffer.concat(chunks))).toEqual(LARGE);
    expect(await closed).toEqual([0, null]);
  });

  test("a reader that leaves early is no fault", async () => {
    const { child, closed } = start({ "a.json": { options: LARGE } }, "dump", "a");
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await textOf(child.stderr)).toBe("");
    expect(await closed).toEqual([0, null]);
  });

  test("a closed stderr costs only the warnings", async () => {
    const { child, closed } = start({ "a.yaml": "options: { zip: 01730 }" }, "dump", "a", "-k", "zip");
    child.stderr.destroy();
    expect(await textOf(child.stdout)).toBe("1730\n");
    expect(await closed).toEqual([0, null]);
  });

  test.runIf(existsSync("/dev/full"))("a full disk is an error", () => {
    const full = openSync("/dev/full", "w");
    const { status, stderr } = node([BIN, "dump"], { stdio: ["ignore", full, "pipe"] });
    closeSync(full);
    expect({ status, stderr }).toEqual({ status: 1, stderr: "The output can't be written (ENOSPC).\n" });
  });
});

describe("colour", () => {
  const script = process.platform === "linux" ? findProgram("script") : undefined;
  const onTerminal = (variables) => {
    const env = { PATH: process.env.PATH, TERM: "xterm-256color", NODE: process.execPath, BIN, ...variables };
    const args = ["--quiet", "--command", '"$NODE" "$BIN" diff --to B', "/dev/null"];
    return spawnSync(script, args, { cwd: ROOT, env, encoding: "utf8" }).stdout;
  };
  const removed = '- myConfig.greeting: "Hello"';

  test.runIf(script)("is used on a terminal, unless NO_COLOR is set", () => {
    expect(onTerminal({})).toContain(`\x1b[31m${removed}\x1b[39m`);
    expect(onTerminal({ NO_COLOR: "1" })).toContain(`\n  ${removed}\r\n`);
  });

  test("never goes into a pipe", () => {
    const { stdout } = cli(["diff", "--to", "B"], { env: { TERM: "xterm-256color", FORCE_COLOR: "1" } });
    expect(stdout).toContain(`\n  ${removed}\n`);
    expect(stdout).not.toContain("\x1b");
  });
});
