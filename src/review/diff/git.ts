import { spawnSync } from "node:child_process";
import { failure, messageOf } from "../../model/error.js";
import { quote } from "../../model/text.js";

export interface Entry {
  /** From the top of the repository. */
  readonly path: string;
  readonly kind: "file" | "link" | "folder" | "submodule";
  readonly id: string;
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

/** The top of the work tree that a directory is in. */
export function repositoryOf(directory: string): string {
  const hint = "--ref needs the features to be in a git repository.";
  return git(["rev-parse", "--show-toplevel"], { cwd: directory, hint }).toString().replace(/\n$/, "");
}

/** The files of a repository at one ref. It reads only git's objects, never the work tree or the index. */
export class Tree {
  readonly #cwd: string;
  readonly #id: string;

  constructor(repository: string, ref: string) {
    const call = {
      cwd: repository,
      input: `${ref}^{tree}\n`,
      hint: "Give a branch, tag or commit. In a shallow clone, fetch it first.",
    };
    // A line break would start a second query.
    const answer = /^\P{Cc}+$/u.test(ref) ? git(["cat-file", "--batch-check"], call).toString() : "";
    const id = /^([\da-f]{40,64}) tree \d+\n$/.exec(answer)?.[1];
    if (!id) throw failure("INVALID_SETTINGS", `git doesn't know the ref ${quote(ref)}.`, call.hint);
    this.#cwd = repository;
    this.#id = id;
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
    if (paths.length === 0) return [];
    const listing = git(["ls-tree", "-z", ...flags, this.#id, "--", ...paths], { cwd: this.#cwd });
    return Array.from(
      listing.toString().matchAll(/(\d+) \w+ (\w+)\t([^\0]+)\0/g),
      ([, mode = "", id = "", path = ""]) => ({ path, kind: KINDS[mode] ?? "file", id }),
    );
  }
}
