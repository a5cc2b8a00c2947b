import { type Dirent, readdirSync } from "node:fs";
import { join, sep } from "node:path";
import { LIMITS, pastLimit } from "../model/limits.js";
import type { Steps } from "../model/steps.js";
import { type Disk, fileError, unreadable } from "./disk.js";
import { inside, type Location, realPath } from "./location.js";

/** Names with a dot hide editors' files, and the second copy of each file that Kubernetes keeps under ..data. */
export function isSkipped(path: string): boolean {
  return /(^|\/)(\.|node_modules(\/|$))/.test(path);
}

function list(real: string, location: Location): Dirent[] {
  try {
    return readdirSync(real, { withFileTypes: true });
  } catch (error) {
    throw unreadable(location.shown, error);
  }
}

/** The relative paths of the files in a directory, at any depth. Links are followed, but not around a loop. */
export function* findFiles(root: Location, disk: Disk): Steps<string[]> {
  const files: string[] = [];
  const listings = new Map<string, Dirent[]>();
  let directories = 0;

  // `trail` holds the real directories of the links that were followed to get here.
  const pending = [{ prefix: "", real: realPath(root.absolute), trail: [] as string[] }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { prefix, real, trail } = next;
    const entries = listings.get(real) ?? list(real, inside(root, prefix));
    listings.set(real, entries);
    for (const dirent of entries) {
      const { name } = dirent;
      if (isSkipped(name)) continue;
      const path = prefix + name;
      const stats = dirent.isFile() ? undefined : disk.anchor(inside(root, path));
      if (!stats?.isDirectory()) files.push(path);
      else if (!dirent.isSymbolicLink()) pending.push({ prefix: `${path}/`, real: join(real, name), trail });
      else {
        const target = realPath(join(real, name));
        const followed = [...trail, join(real, sep)];
        const parent = join(target, sep);
        const isLoop = followed.some((each) => each.startsWith(parent));
        if (!isLoop) pending.push({ prefix: `${path}/`, real: target, trail: followed });
      }
      // Links that fork and meet again can make more directories than files.
      if (stats?.isDirectory()) directories++;
      if (Math.max(files.length, directories) > LIMITS.files) {
        throw fileError(
          root.shown,
          pastLimit("The directory", "files"),
          "Check that it is the right one, and where its links lead.",
        );
      }
    }
    yield;
  }
  return files.sort();
}
