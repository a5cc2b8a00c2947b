import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { BIN, cli, node } from "../../support/processes.js";
import { EVERYBODY, retiring, treeOf } from "./support.js";

const FILES = {
  "_defaults.yaml": `options: { a: 1 }\n${"# A long file.\n".repeat(400)}`,
  "g.yaml": "imports: [shop/f]\noptions: { b: 1 }\n",
  "shop/f.yaml": "options: { a: 2 }\n",
  "_rollouts/shop/f.yaml": EVERYBODY,
};
const ARGS = ["retire", "shop/f", "--adopt"];

test("a disk that takes no more bytes leaves every file as it was", () => {
  const { root } = retiring(FILES);
  const before = treeOf(root);
  const limited = ["-c", 'ulimit -f 2; exec "$@"', "sh", process.execPath, BIN, ...ARGS];
  const { status, stderr } = spawnSync("sh", limited, { cwd: root, encoding: "utf8" });
  expect(stderr).toMatch(
    /^features\/_defaults.yaml: It can't be written \(EFBIG\).*Every file is as it was.\n$/s,
  );
  expect(status).toBe(1);
  expect(treeOf(root)).toEqual(before);
});

/** No folder is read-only to root, so the command then runs as another user, if that user may read the package. */
const USER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : {};

test.skipIf(cli(["--version"], USER).status !== 0)(
  "a read-only folder, met last, undoes all earlier changes",
  () => {
    const { root } = retiring(FILES);
    const paths = ["", ...readdirSync(root, { recursive: true })].map((path) => join(root, path));
    if (USER.uid) for (const path of paths) chownSync(path, USER.uid, USER.gid);
    chmodSync(join(root, "features/shop"), 0o555);
    onTestFinished(() => chmodSync(join(root, "features/shop"), 0o755));
    const before = treeOf(root);
    const { status, stderr } = cli(ARGS, { cwd: root, ...USER });
    expect(stderr).toMatch(
      /^features\/shop\/f.yaml: It can't be deleted \(EACCES\).*Every file is as it was.\n$/s,
    );
    expect(status).toBe(1);
    expect(treeOf(root)).toEqual(before);
  },
);

/** Runs the command with a statement before one of its renames. */
function atRename(root, count, statement) {
  const hook = `
    import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    const { renameSync } = fs;
    let calls = 0;
    fs.renameSync = (...args) => { if (++calls === ${count}) ${statement}; renameSync(...args); };
    syncBuiltinESMExports();`;
  return node(["--import", `data:text/javascript,${encodeURIComponent(hook)}`, BIN, ...ARGS], { cwd: root });
}

test.each([1, 2, 3, 4])("a failure of rename %i takes back a new defaults file too", (count) => {
  const { "_defaults.yaml": _, ...files } = FILES;
  const { root } = retiring(files);
  const before = treeOf(root);
  const { status, stderr } = atRename(root, count, 'throw Object.assign(new Error(), { code: "EIO" })');
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining("(EIO)") });
  expect(treeOf(root)).toEqual(before);
});

test("Ctrl-C between two files doesn't leave the work half done", async () => {
  const [interrupted, plain] = [retiring(FILES), retiring(FILES)];
  atRename(interrupted.root, 2, 'process.kill(process.pid, "SIGINT")');
  await plain.succeeds(...ARGS.slice(1));
  expect(treeOf(interrupted.root)).toEqual(treeOf(plain.root));
});

test("a directory that turns out not to load is put back", async () => {
  const { refuses } = retiring({
    ".optify/config.json": { schemaPath: ".optify/own.json" },
    ".optify/own.json": { properties: { metadata: { $ref: "../f.json#/x-shape" } } },
    "_defaults.yaml": "options: { a: 1 }\n",
    "f.json": { "x-shape": { type: "object" }, options: {} },
  });
  expect(await refuses("f", "--drop", "--force")).toMatch(
    /f.json: The file doesn't exist.*Every file is as it was/s,
  );
});

test("success leaves no draft, no backup and no empty folder", async () => {
  const { root, succeeds } = retiring(FILES);
  await succeeds(...ARGS.slice(1));
  expect(Object.keys(treeOf(root)).sort()).toEqual([
    "features",
    "features/_defaults.yaml",
    "features/g.yaml",
  ]);
});
