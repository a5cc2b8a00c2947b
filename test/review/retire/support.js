import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, vi } from "vitest";
import { BIN } from "../../support/processes.js";
import { project } from "../../support/project.js";

/** A rollout that gives its feature to everybody. */
export const EVERYBODY = "rules:\n  - percent: 100\n";

/** Everything under a folder, hidden files and empty folders included, with its bytes and its mode. */
export function treeOf(root) {
  const describe = (path) => {
    const stats = lstatSync(path);
    if (stats.isSymbolicLink()) return `-> ${readlinkSync(path)}`;
    return `${stats.mode.toString(8)} ${stats.isFile() ? readFileSync(path, "latin1") : ""}`;
  };
  return Object.fromEntries(
    readdirSync(root, { recursive: true }).map((path) => [path, describe(join(root, path))]),
  );
}

let runs = 0;

/** Runs the built command in this process, since starting hundreds of processes would take minutes. */
export async function runHere(root, ...args) {
  const output = { stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].flatMap((name) => [
    vi.spyOn(process[name], "on").mockReturnThis(),
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      output[name] += text;
      return true;
    }),
  ]);
  const [argv, cwd] = [process.argv, process.cwd()];
  try {
    process.argv = [process.execPath, BIN, ...args];
    process.chdir(root);
    await import(`${pathToFileURL(BIN)}?run=${runs++}`);
    return { status: process.exitCode ?? 0, ...output };
  } finally {
    process.argv = argv;
    process.exitCode = undefined;
    process.chdir(cwd);
    for (const spy of spies) spy.mockRestore();
  }
}

/** A project in which `retire` runs. `others` are its files outside `features/`. */
export function retiring(features, others) {
  const { root, ...rest } = project(features, others);
  const retire = (...args) => runHere(root, "retire", ...args);
  return {
    root,
    ...rest,
    retire,
    read: (path) => readFileSync(join(root, "features", path), "utf8"),
    async succeeds(...args) {
      const result = await retire(...args);
      expect(result, result.stderr).toMatchObject({ status: 0 });
      return result;
    },
    /** Gives what it says on stderr. */
    async refuses(...args) {
      const before = treeOf(root);
      const { status, stderr } = await retire(...args);
      expect(status).toBe(1);
      expect(treeOf(root)).toEqual(before);
      return stderr;
    },
  };
}
