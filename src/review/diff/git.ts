import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isWithin, realPath } from "../../load/location.js";
import { failure, messageOf } from "../../model/error.js";
import { quote } from "../../model/text.js";

export interface Entry {
  /** From the top of the repository. */
  readonly path: string;
  readonly kind: "file" | "link" | "folder" | "submodule";
  readonly id: string;
  /** The tree whose repository has its content. */
  readonly tree: Tree;
}

const KINDS: Readonly<Record<string, Entry["kind"]>> = Object.freeze({
  "040000": "folder",
  "120000": "link",
  "160000": "submodule",
});

interface Call {
  readonly cwd: string;
  readonly input?: string;
  /** What to advise if git fails. */
  readonly hint?: string;
}

/** No shell is involved, and text of the user's goes only to standard input or after `--`. */
function git(args: readonly string[], { cwd, input, hint }: Call): Buffer {
  // A hook inherits GIT_DIR alone, with which git takes any directory for the top of the work tree.
  const env = process.env.GIT_WORK_TREE ? process.env : { ...process.env, GIT_DIR: undefined };
  const settings = { cwd, input, env, maxBuffer: 2 ** 31 };
  const { error, status, stdout, stderr } = spawnSync("git", ["--literal-pathspecs", ...args], settings);
  if (error) {
    throw failure(
      "INVALID_SETTINGS",
      `git can't be run: ${messageOf(error)}.`,
      "--ref needs git on the PATH.",
    );
  }
  if (status === 0) return stdout;
  const [reason] = stderr.toString().trim().split("\n");
  throw failure("INVALID_SETTINGS", `git failed in ${cwd}: ${reason?.replace(/^fatal: /, "")}`, hint);
}

/**
 * The top of the work tree whose refs are meant. A submodule has branches of the same names as its parent's, but
 * they are meant only by someone who is working inside it.
 */
export function repositoryOf(directory: string): string {
  const hint = "--ref needs the features to be in a git repository.";
  const ask = (flag: string, cwd: string): string =>
    git(["rev-parse", flag], { cwd, hint }).toString().replace(/\n$/, "");
  let top = realPath(ask("--show-toplevel", directory));
  while (!isWithin(top, realPath("."))) {
    const parent = ask("--show-superproject-working-tree", top);
    if (!parent || realPath(parent) === top) break;
    top = realPath(parent);
  }
  return top;
}

function treeIdOf(ref: string, cwd: string, hint: string): string | undefined {
  // A line break would start a second query.
  if (!/^\P{Cc}+$/u.test(ref)) return undefined;
  const answer = git(["cat-file", "--batch-check"], { cwd, input: `${ref}^{tree}\n`, hint }).toString();
  return /^([\da-f]{40,64}) tree \d+\n$/.exec(answer)?.[1];
}

/** The files of a repository at one ref. It reads only git's objects, never the work tree or the index. */
export class Tree {
  readonly #cwd: string;
  readonly #id: string;
  /** For a submodule, its path and a slash. All paths start at the top of the outermost repository. */
  readonly #prefix: string;

  private constructor(cwd: string, id: string, prefix: string) {
    this.#cwd = cwd;
    this.#id = id;
    this.#prefix = prefix;
  }

  static atRef(repository: string, ref: string): Tree {
    const hint = "Give a branch, tag or commit. In a shallow clone, fetch it first.";
    const id = treeIdOf(ref, repository, hint);
    if (!id) throw failure("INVALID_SETTINGS", `git doesn't know the ref ${quote(ref)}.`, hint);
    return new Tree(repository, id, "");
  }

  /** The files of a submodule, at the commit that this tree records for it. */
  submodule({ path, id: commit }: Entry): Tree {
    const cwd = join(this.#cwd, path.slice(this.#prefix.length));
    const hint = `Check the submodule out, and run "git fetch origin ${commit}" in it.`;
    const id = existsSync(join(cwd, ".git")) && treeIdOf(commit, cwd, hint);
    if (id) return new Tree(cwd, id, `${path}/`);
    const message = `${quote(path)} is a submodule, and this clone doesn't have the commit that it had at that ref.`;
    throw failure("INVALID_SETTINGS", message, hint);
  }

  /** All that is at or under these paths, other than folders. */
  under(paths: readonly string[]): Entry[] {
    return this.#list(["-r"], paths);
  }

  /** What is at these paths, and perhaps beside them. */
  at(paths: readonly string[]): Entry[] {
    return this.#list([], paths);
  }

  /** The content of each file, or the target of each link. */
  read(entries: readonly Entry[]): Map<Entry, Buffer> {
    const contents = new Map<Entry, Buffer>();
    if (entries.length === 0) return contents;
    const input = entries.map(({ id }) => `${id}\n`).join("");
    const batch = git(["cat-file", "--batch", "--buffer"], { cwd: this.#cwd, input });
    // Each answer is the line "<id> blob <size>", that many bytes, and a line break.
    let at = 0;
    for (const entry of entries) {
      const start = batch.indexOf("\n", at) + 1;
      const size = Number(batch.toString("latin1", at, start).split(" ")[2]);
      if (Number.isNaN(size)) {
        const message = `git doesn't have the content of ${quote(entry.path)}.`;
        throw failure("INVALID_SETTINGS", message, "Fetch the ref in full.");
      }
      contents.set(entry, batch.subarray(start, start + size));
      at = start + size + 1;
    }
    return contents;
  }

  #list(flags: readonly string[], paths: readonly string[]): Entry[] {
    const prefix = this.#prefix;
    const own = paths
      .filter((path) => `${path}/`.startsWith(prefix))
      .map((path) => path.slice(prefix.length) || ".");
    if (own.length === 0) return [];
    const listing = git(["ls-tree", "-z", ...flags, this.#id, "--", ...own], { cwd: this.#cwd });
    return Array.from(
      listing.toString().matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g),
      ([, mode = "", id = "", path = ""]) => ({
        path: prefix + path,
        kind: KINDS[mode] ?? "file",
        id,
        tree: this,
      }),
    );
  }
}

/** `Tree.read` for entries of any trees. */
export function contentsOf(entries: readonly Entry[]): [Entry, Buffer][] {
  const trees = new Set(entries.map(({ tree }) => tree));
  return [...trees].flatMap((tree) => [...tree.read(entries.filter((entry) => entry.tree === tree))]);
}
