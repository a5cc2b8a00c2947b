import { readdirSync } from "node:fs";
import { join, sep } from "node:path";
import type { Entry, FileSystemAdapter } from "fast-glob";
import { LIMITS, pastLimit } from "../model/limits.js";
import type { Steps } from "../model/steps.js";
import { type Disk, fileError, unreadable } from "./disk.js";
import * as engines from "./engines.cjs";
import { inside, type Location, realPath } from "./location.js";

/** Names with a dot hide editors' files, and the second copy of each file that Kubernetes keeps under ..data. */
export function isSkipped(path: string): boolean {
  return /(^|\/)(\.|node_modules(\/|$))/.test(path);
}

function list(real: string, location: Location): Entry[] {
  // fast-glob takes a backslash in a name for a separator, and would then find nothing without a word.
  const fs = {
    readdirSync: () => readdirSync(real, { withFileTypes: true }),
  } as unknown as FileSystemAdapter;
  const options = { cwd: real, fs, onlyFiles: false, followSymbolicLinks: false, dot: true };
  try {
    return engines.glob().sync("*", { ...options, objectMode: true });
  } catch (error) {
    throw unreadable(location.shown, error);
  }
}

/**
 * The relative paths of the files in a directory, at any depth. fast-glob can't tell a loop of links, so it
 * lists one directory at a time and the links are followed here.
 */
export function* findFiles(root: Location, disk: Disk): Steps<string[]> {
  const files: string[] = [];
  const listings = new Map<string, Entry[]>();
  let directories = 0;

  // `trail` holds the real directories of the links that were followed to get here.
  const pending = [{ prefix: "", real: realPath(root.absolute), trail: [] as string[] }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { prefix, real, trail } = next;
    const entries = listings.get(real) ?? list(real, inside(root, prefix));
    listings.set(real, entries);
    for (const { name, dirent } of entries) {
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
