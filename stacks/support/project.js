import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { run } from "./commands.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** What stacks/features gives for the key "shop" and the email ada@example.com. */
export const SHOP = { discount: 20, greeting: "Hello, READER!" };

// What running an example in place leaves behind.
const LEFTOVERS = new Set(["node_modules", "dist", ".next", "package-lock.json", "features.bundle.json"]);

const NPM_INSTALL = ["npm", "install", "--no-audit", "--no-fund", "--prefer-offline"];

/** A copy of one project, with the tarball as its `optifold`. */
export class Project {
  constructor(folder) {
    this.folder = folder;
  }

  /** An example has features of its own. The other projects share stacks/features and stacks/programs. */
  async install(name, tarball, { example = false, installer = NPM_INSTALL }) {
    const sources = example
      ? { [`examples/${name}`]: "." }
      : { [`stacks/projects/${name}`]: ".", "stacks/programs": ".", "stacks/features": "features" };
    const filter = (path) => !LEFTOVERS.has(basename(path));
    for (const [from, to] of Object.entries(sources))
      cpSync(join(ROOT, from), this.path(to), { recursive: true, filter });
    const manifest = this.readJson("package.json");
    manifest.dependencies = { ...manifest.dependencies, optifold: `file:${tarball}` };
    this.write("package.json", JSON.stringify(manifest, null, 2));
    await this.run(...installer);
  }

  path(relative) {
    return join(this.folder, relative);
  }

  readJson(relative) {
    return JSON.parse(readFileSync(this.path(relative), "utf8"));
  }

  write(relative, text) {
    writeFileSync(this.path(relative), text);
  }

  run(command, ...args) {
    return run(command, args, { cwd: this.folder });
  }

  /** Runs a command that one of the project's packages provides. */
  tool(name, ...args) {
    return this.run(this.path(`node_modules/.bin/${name}`), ...args);
  }

  /** Every entry that the installed package exports, such as "optifold/core". */
  entries() {
    return Object.keys(this.readJson("node_modules/optifold/package.json").exports)
      .filter((subpath) => !subpath.endsWith(".json"))
      .map((subpath) => `optifold${subpath.slice(1)}`);
  }

  /** Copies paths to a folder with no node_modules above it, as a deployment does, and gives that folder. */
  deploy(...paths) {
    const target = mkdtempSync(`${this.folder}-deployed-`);
    for (const path of paths)
      cpSync(this.path(path), join(target, basename(path)), { recursive: true, verbatimSymlinks: true });
    return target;
  }
}

/** Checks that a program printed the shop's options, and no warning. */
export async function printsShop(running) {
  const { stdout, stderr } = await running;
  assert.equal(stderr, "");
  assert.deepEqual(JSON.parse(stdout), SHOP);
}
