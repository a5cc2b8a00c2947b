import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, extname, join, posix, relative, resolve, sep } from "node:path";
import { isSkipped } from "../../load/find.js";
import { isWithin, type Location, realPath } from "../../load/location.js";
import { isParsable } from "../../load/parse.js";
import { failure, type OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { contentsOf, type Entry, repositoryOf, Tree } from "./git.js";

/** Linux gives up on a chain of links after as many. */
const MOST_LINKS = 40;

/** `a/b/c` gives `a`, `a/b` and `a/b/c`. */
function stepsTo(path: string): string[] {
  return path.split("/").map((_, index, names) => names.slice(0, index + 1).join("/"));
}

function holds(parent: string, path: string): boolean {
  return parent === "." || `${path}/`.startsWith(`${parent}/`);
}

/** A path as git writes it, or `undefined` if it is outside. Links within the repository aren't followed. */
function pathIn(repository: string, absolute: string): string | undefined {
  let path: string | undefined;
  for (let step = absolute; step !== dirname(step); step = dirname(step)) {
    const real = realPath(step);
    if (isWithin(repository, real)) path = join(relative(repository, real), relative(step, absolute));
  }
  return path?.replaceAll(sep, "/");
}

function leadsOut(link: string): OptifoldError {
  const message = `The link ${quote(link)} leads out of the repository, so git doesn't have its content at that ref.`;
  return failure(
    "INVALID_SETTINGS",
    message,
    "Compare a directory whose files are all in its own repository.",
  );
}

/** The files and links that a load of a directory would meet at a ref. */
class Contents {
  readonly files = new Map<string, Entry>();
  /** Where each link leads. */
  readonly links = new Map<string, string>();
  readonly #asked = new Set<string>();

  constructor(
    readonly repository: string,
    readonly tree: Tree,
    root: string,
  ) {
    // Each round follows one more link, for all paths at once, since each question to git is a process.
    let paths = [root];
    for (let round = 0; round < MOST_LINKS && paths.length > 0; round++) paths = this.#gather(paths);
  }

  /** Takes in what is under these paths, and gives the paths that their links lead to. */
  #gather(paths: readonly string[]): string[] {
    for (const path of paths) this.#asked.add(path);
    const entries = this.#entriesFor(paths, this.tree);
    for (const entry of entries) if (entry.kind === "file") this.files.set(entry.path, entry);
    const links = entries.filter(({ kind }) => kind === "link");
    for (const [{ path }, target] of contentsOf(links)) {
      const inside = pathIn(this.repository, resolve(this.repository, dirname(path), target.toString()));
      if (inside === undefined) throw leadsOut(path);
      this.links.set(path, inside);
    }
    const below = links.map(({ path }) => path).filter((path) => paths.some((each) => holds(each, path)));
    const next = [...paths, ...below].flatMap((path) => this.#follow(path) ?? []);
    return [...new Set(next)].filter((path) => !this.#asked.has(path));
  }

  /** What is on the way to these paths and under them, with each submodule's entries in its place. */
  #entriesFor(paths: readonly string[], tree: Tree): Entry[] {
    const parents = new Set(paths.flatMap((path) => stepsTo(path).slice(0, -1)));
    const onTheWay = tree.at([...parents]).filter(({ path }) => parents.has(path));
    const below = tree.under(paths).filter(({ path }) => this.#isRead(path));
    return [...onTheWay, ...below].flatMap((entry) => {
      if (entry.kind !== "submodule") return [entry];
      const isWhole = paths.some((path) => holds(path, entry.path));
      return this.#entriesFor(isWhole ? [entry.path] : paths, tree.submodule(entry));
    });
  }

  #isRead(path: string): boolean {
    const start = stepsTo(path).findLast((step) => this.#asked.has(step));
    const rest = start === undefined ? path : path.slice(start.length + 1);
    // This also drops a path with "..", which git never checks out and which would lead out of our copy.
    return rest === ".optify/config.json" || rest === ".optify" || !isSkipped(rest.replaceAll("\\", "/"));
  }

  /** The path with its first link replaced by the link's target, if it has one. */
  #follow(path: string): string | undefined {
    const link = stepsTo(path).find((step) => this.links.has(step));
    return link && posix.join(this.links.get(link) as string, path.slice(link.length));
  }
}

function write({ files, links }: Contents, folder: string): void {
  const parents = new Set([...files.keys(), ...links.keys()].map((path) => dirname(path)));
  for (const parent of parents) mkdirSync(join(folder, parent), { recursive: true });
  for (const [{ path }, content] of contentsOf([...files.values()]))
    writeFileSync(join(folder, path), content);
  // Links come last, so that nothing is written through one.
  for (const [path, target] of links) symlinkSync(join(folder, target), join(folder, path));
}

/** Copies a directory, as it is at a ref, into an empty folder. It gives `undefined` if it had no features then. */
export function copyAtRef({ absolute }: Location, ref: string, folder: string): Location | undefined {
  const repository = repositoryOf(absolute);
  const tree = Tree.atRef(repository, ref);
  // The directory may be a link that led elsewhere at the ref, or one that git doesn't track.
  for (const root of new Set([absolute, realPath(absolute)].map((path) => pathIn(repository, path) ?? "."))) {
    const contents = new Contents(repository, tree, root);
    const isFeatureFile = (path: string): boolean =>
      isParsable(extname(path)) && !path.endsWith(".optify/config.json");
    if (![...contents.files.keys()].some(isFeatureFile)) continue;
    write(contents, folder);
    return { absolute: join(folder, root), shown: `${ref}:${root}` };
  }
  return undefined;
}
