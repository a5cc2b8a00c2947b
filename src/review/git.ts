import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join, posix, relative, sep } from "node:path";
import { type Location, realPath } from "../load/location.js";
import { failure, messageOf } from "../model/error.js";
import { quote } from "../model/text.js";

interface Entry {
  readonly path: string;
  readonly isLink: boolean;
  readonly content: Buffer;
}

/** No shell is involved, and text of the user's goes only to standard input or after `--`. */
function git(directory: string, args: readonly string[], input?: string): Buffer {
  const { error, status, stdout, stderr } = spawnSync("git", ["--literal-pathspecs", ...args], {
    cwd: directory,
    input,
    maxBuffer: 2 ** 31,
  });
  if (error)
    throw failure(
      "INVALID_SETTINGS",
      `git can't be run: ${messageOf(error)}.`,
      "--ref needs git on the PATH.",
    );
  if (status === 0) return stdout;
  throw failure(
    "INVALID_SETTINGS",
    `git failed in ${directory}: ${stderr.toString().trim().split("\n")[0]}`,
    "--ref needs the features to be in a git repository.",
  );
}

function treeOf(repository: string, ref: string): string {
  const answer = /^[^\p{Cc}]+$/u.test(ref)
    ? git(repository, ["cat-file", "--batch-check"], `${ref}^{tree}\n`).toString()
    : "";
  const tree = /^([\da-f]{40,64}) tree \d+\n$/.exec(answer)?.[1];
  if (tree) return tree;
  throw failure(
    "INVALID_SETTINGS",
    `git doesn't know the ref ${quote(ref)}.`,
    "Give a branch, tag or commit. In a shallow clone, fetch it first.",
  );
}

/** The files and links at or under these paths of a tree. */
function entriesUnder(repository: string, tree: string, paths: readonly string[]): Entry[] {
  const listing = git(repository, ["ls-tree", "-r", "-z", tree, "--", ...paths]).toString();
  const blobs = listing.split("\0").flatMap((line) => {
    const [, mode, id, path] = /^(\d+) blob (\w+)\t(.+)$/s.exec(line) ?? [];
    // git itself never checks out such a path, and it would lead out of our copy.
    return path === undefined || /(^|[/\\])\.\.([/\\]|$)/.test(path)
      ? []
      : [{ path, id, isLink: mode === "120000" }];
  });
  const batch = git(
    repository,
    ["cat-file", "--batch", "--buffer"],
    blobs.map(({ id }) => `${id}\n`).join(""),
  );
  let at = 0;
  return blobs.map(({ path, isLink }) => {
    const start = batch.indexOf("\n", at) + 1;
    const size = Number(batch.toString("latin1", at, start).split(" ")[2]);
    if (Number.isNaN(size))
      throw failure(
        "INVALID_SETTINGS",
        `git doesn't have the content of ${quote(path)}.`,
        "Fetch the ref in full.",
      );
    at = start + size + 1;
    return { path, isLink, content: batch.subarray(start, start + size) };
  });
}

/** What a directory holds, and what its links lead to within the repository. */
function entriesFor(repository: string, tree: string, root: string): Entry[] {
  const entries = new Map<string, Entry>();
  const asked = new Set<string>();
  for (let paths = [root]; paths.length > 0; ) {
    for (const path of paths) asked.add(path);
    const found = entriesUnder(repository, tree, paths).filter(({ path }) => !entries.has(path));
    for (const entry of found) entries.set(entry.path, entry);
    const targets = found.flatMap(({ path, isLink, content }) => {
      if (!isLink || isAbsolute(content.toString())) return [];
      const target = posix.join(posix.dirname(path), content.toString());
      if (!/^\.\.(\/|$)/.test(target)) return [target];
      throw failure(
        "INVALID_SETTINGS",
        `The link ${quote(path)} leads out of the repository, so git doesn't have its content.`,
      );
    });
    paths = [...new Set(targets)].filter((path) => !asked.has(path) && !entries.has(path));
  }
  return [...entries.values()];
}

/**
 * Copies a directory as it is at a ref into an empty folder, without touching the work tree or the index.
 * It returns `undefined` if the directory isn't there at that ref.
 */
export function copyAtRef(directory: Location, ref: string, folder: string): Location | undefined {
  const real = realPath(directory.absolute);
  const repository = git(real, ["rev-parse", "--show-toplevel"]).toString().replace(/\n$/, "");
  const root = relative(realPath(repository), real).replaceAll(sep, "/") || ".";
  const entries = entriesFor(repository, treeOf(repository, ref), root);
  for (const parent of new Set(entries.map(({ path }) => dirname(path))))
    mkdirSync(join(folder, parent), { recursive: true });
  // Links come last, so that nothing is written through one.
  for (const { path, isLink, content } of entries) if (!isLink) writeFileSync(join(folder, path), content);
  for (const { path, isLink, content } of entries) if (isLink) symlinkSync(content, join(folder, path));
  const absolute = join(folder, root);
  return entries.length > 0 && existsSync(absolute) ? { absolute, shown: `${ref}:${root}` } : undefined;
}
