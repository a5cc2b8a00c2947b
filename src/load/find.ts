import { dirname, join } from "node:path";
import type { Entry } from "fast-glob";
import { LIMITS, pastLimit } from "../model/limits.js";
import { type Disk, fileError, unreadable } from "./disk.js";
import * as engines from "./engines.cjs";
import { inside, isWithin, type Location, realPath } from "./location.js";
import type { Steps } from "./steps.js";

/** Names with a dot hide editors' files, and the second copy of each file that Kubernetes keeps under ..data. */
export function isSkipped(path: string): boolean {
  return /(^|\/)(\.|node_modules(\/|$))/.test(path);
}

/**
 * The relative paths of the files in a directory, at any depth. fast-glob can't tell a loop of links, so it
 * lists one directory at a time and the links are followed here.
 */
export function* findFiles(root: Location, disk: Disk): Steps<string[]> {
  const files: string[] = [];
  const listings = new Map<string, Entry[]>();
  let directories = 0;

  const list = (real: string, location: Location): Entry[] => {
    try {
      const options = {
        cwd: real,
        onlyFiles: false,
        followSymbolicLinks: false,
        objectMode: true,
        dot: true,
      } as const;
      if (!listings.has(real)) listings.set(real, engines.glob().sync("*", options));
      return listings.get(real) as Entry[];
    } catch (error) {
      throw unreadable(location.shown, error);
    }
  };

  // `trail` holds the real directories of the links that were followed to get here.
  const pending = [{ prefix: "", real: realPath(root.absolute), trail: [] as string[] }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { prefix, real, trail } = next;
    for (const { name, dirent } of list(real, inside(root, prefix))) {
      if (isSkipped(name)) continue;
      const path = prefix + name;
      const stats = dirent.isFile() ? undefined : disk.anchor(inside(root, path));
      if (!stats?.isDirectory()) files.push(path);
      else if (!dirent.isSymbolicLink()) pending.push({ prefix: `${path}/`, real: join(real, name), trail });
      else {
        const target = realPath(join(real, name));
        const followed = [...trail, dirname(join(real, name))];
        if (!followed.some((each) => isWithin(target, each)))
          pending.push({ prefix: `${path}/`, real: target, trail: followed });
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
