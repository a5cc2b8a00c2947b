import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./files.js";

export const BIN = join(ROOT, "dist/cli/main.js");

/** Runs Node.js to its end, and gives `{ status, stdout, stderr }`. From ROOT, scripts can import "optifold". */
export function node(args, { env, ...options } = {}) {
  const settings = { cwd: ROOT, encoding: "utf8", maxBuffer: 2 ** 28, timeout: 50_000, ...options };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    ...settings,
    env: { ...process.env, ...env },
  });
  return { status, stdout, stderr };
}

export function cli(args, options) {
  return node([BIN, ...args], options);
}
