import { spawnSync } from "node:child_process";
import { type Dirent, readdirSync, type Stats, statSync } from "node:fs";
import { relative, sep } from "node:path";
import { fileError, unreadable } from "../../load/disk.js";
import { isWithin, type Location, locate, realPath } from "../../load/location.js";
import { DATA_EXTENSION } from "../../model/content.js";

/** Other people's code, and what version control keeps. */
const NEVER_ENTERED: ReadonlySet<string> = new Set(["node_modules", ".git", ".hg", ".svn", ".jj"]);

/** The real paths under a real directory that git ignores. There are none without git, or outside a repository. */
function ignoredUnder(directory: string): string[] {
  // A hook inherits variables that would tie git to one repository, whichever this directory is in.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  const args = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"];
  const { status, stdout } = spawnSync("git", args, { cwd: directory, env, maxBuffer: 2 ** 31 });
  const paths = status === 0 ? stdout.toString().split("\0").filter(Boolean) : [];
  // Whoever asks for a directory that is ignored as a whole wants what is in it.
  if (paths.includes("./")) return [];
  return paths.map((path) => below(directory, path.replace(/\/$/, "").replaceAll("/", sep)));
}

/** `join` is slow enough to show over thousands of files, and these need no tidying. */
function below(directory: string, name: string): string {
  return directory.endsWith(sep) ? directory + name : directory + sep + name;
}

function statsOf({ absolute, shown }: Location): Stats {
  try {
    return statSync(absolute);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw unreadable(shown, error);
    throw fileError(shown, "There is no such file or directory.", "Give the paths of your source code.");
  }
}

/** Lists the files to search, each once, with the path that shows it from the working directory. */
export class SourceFiles {
  readonly files: Location[] = [];
  /** The directories that couldn't be listed. */
  readonly unreadable: string[] = [];
  readonly #featureDirectories: readonly string[];
  readonly #seen = new Set<string>();
  readonly #ignored = new Set<string>();
  /** Links wait until the rest is listed, so that a file is shown under its own path if it has one. */
  readonly #links: Location[] = [];

  constructor(paths: readonly string[], featureDirectories: readonly string[]) {
    this.#featureDirectories = featureDirectories.map((each) => realPath(locate(each).absolute));
    for (const path of paths.length > 0 ? paths : ["."]) {
      const location = locate(path);
      const shown = relative(".", location.absolute).replaceAll(sep, "/");
      this.#add({ absolute: realPath(location.absolute), shown }, statsOf(location));
    }
    for (const link of this.#links) this.#follow(link);
  }

  #add(location: Location, stats: Stats): void {
    // Asked to look inside a feature directory, it leaves out only the files that optifold may load.
    const amongFeatures = this.#featureDirectories.some((each) => isWithin(each, location.absolute));
    if (stats.isDirectory()) this.#enter(location, amongFeatures, true);
    else this.#take(location, amongFeatures);
  }

  #follow({ absolute, shown }: Location): void {
    const target = realPath(absolute);
    if (isWithin(target, absolute) || this.#featureDirectories.some((each) => isWithin(each, target))) return;
    let stats: Stats;
    try {
      stats = statSync(target);
    } catch {
      // A link that leads nowhere has no code to miss.
      return;
    }
    if (stats.isDirectory() || stats.isFile()) this.#add({ absolute: target, shown }, stats);
  }

  #take(file: Location, amongFeatures: boolean): void {
    if (this.#seen.has(file.absolute) || (amongFeatures && DATA_EXTENSION.test(file.absolute))) return;
    this.#seen.add(file.absolute);
    this.files.push(file);
  }

  #enter({ absolute, shown }: Location, amongFeatures: boolean, isTop: boolean): void {
    if (this.#seen.has(absolute)) return;
    this.#seen.add(absolute);
    let entries: Dirent[];
    try {
      entries = readdirSync(absolute, { withFileTypes: true });
    } catch {
      return void this.unreadable.push(shown || ".");
    }
    // A repository says nothing about the submodules and other repositories inside it.
    if (isTop || entries.some(({ name }) => name === ".git"))
      for (const path of ignoredUnder(absolute)) this.#ignored.add(path);
    for (const entry of entries) {
      const { name } = entry;
      const child = { absolute: below(absolute, name), shown: shown ? `${shown}/${name}` : name };
      if (NEVER_ENTERED.has(name) || this.#ignored.has(child.absolute)) continue;
      if (entry.isFile()) this.#take(child, amongFeatures);
      else if (entry.isSymbolicLink()) this.#links.push(child);
      else if (entry.isDirectory() && !this.#featureDirectories.includes(child.absolute))
        this.#enter(child, amongFeatures, false);
    }
  }
}
