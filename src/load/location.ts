import { realpathSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { failure } from "../model/error.js";
import { quote } from "../model/text.js";

/** A path as it is opened, and as messages show it. */
export interface Location {
  readonly absolute: string;
  readonly shown: string;
}

/** Fixes a path against `base`, so that a later change of the working directory can't move it. */
export function locate(path: string | URL, base: string = process.cwd()): Location {
  try {
    const shown = path instanceof URL || path.startsWith("file:") ? fileURLToPath(path) : path;
    if (shown !== "" && !shown.includes("\0")) return { absolute: resolve(base, shown), shown };
  } catch {
    // The error below says all that there is to say.
  }
  throw failure("INVALID_SETTINGS", `${quote(String(path))} is neither a path nor a file URL.`);
}

export function inside(parent: Location, path: string): Location {
  return isAbsolute(path)
    ? locate(path)
    : { absolute: join(parent.absolute, path), shown: join(parent.shown, path) };
}

/** Whether `path` is `parent` or lies below it, going by their text. */
export function isWithin(parent: string, path: string): boolean {
  const way = relative(parent, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** Where a path really is, or the path itself if it leads nowhere. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

/** Whether a path lies in one of these directories once all links are followed. */
export function isConfined(path: string, directories: readonly Location[]): boolean {
  const real = realPath(path);
  return directories.some(({ absolute }) => isWithin(realPath(absolute), real));
}
