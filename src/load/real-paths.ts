import { realpathSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";

/** For paths that are real already, which need none of the normalising that `isWithin` does. */
function liesIn(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory + sep);
}

/** Where the directories and links that one load saw really lay. Comparing two loads shows which links were swapped. */
export class RealPaths {
  readonly #paths = new Map<string, string>();

  note(path: string): void {
    try {
      this.#paths.set(path, realpathSync.native(path));
    } catch {
      // It has just gone, which the load finds out for itself.
    }
  }

  /** Whether a file is now reached in another place than it was. */
  hasMoved(file: string, earlier: RealPaths): boolean {
    const [now, before] = [this.#of(file), earlier.#of(file)];
    return now !== undefined && before !== undefined && now !== before;
  }

  /** A test of whether a file of the earlier load lay in a directory that a swapped link has left behind. */
  leftBehind(earlier: RealPaths): (file: string) => boolean {
    const left = new Set<string>();
    for (let [path, now] of this.#paths) {
      let before = earlier.#paths.get(path) ?? now;
      while (before !== now && basename(before) === basename(now) && before !== dirname(before))
        [before, now] = [dirname(before), dirname(now)];
      if (before !== now) left.add(before);
    }
    const inUse = [...this.#paths.values()];
    const unused = [...left].filter((directory) => !inUse.some((path) => liesIn(path, directory)));
    return (file) => unused.some((directory) => liesIn(earlier.#of(file) ?? file, directory));
  }

  #of(file: string): string | undefined {
    const parent = this.#paths.get(dirname(file));
    return this.#paths.get(file) ?? (parent && join(parent, basename(file)));
  }
}
