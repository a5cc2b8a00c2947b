import { constants, type Stats } from "node:fs";
import { access, open, stat } from "node:fs/promises";
import { dirname, sep } from "node:path";
import { HEAD_BYTES, startsLikeCopy } from "../../load/last-good-copy.js";
import type { Location } from "../../load/location.js";
import { messageOf, OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { targetOf } from "./atomic-write.js";

/** Why no copy can be written at a path, and the fix. */
export interface Obstacle {
  readonly reason: string;
  readonly hint: string;
}

const NAME_A_FILE = "Give the path of a file, such as state/last-good.json.";
const FOREIGN: Obstacle = Object.freeze({
  reason: "this file holds something else, and is left as it is",
  hint: "Choose another path for the copy. If this file is a ruined copy, delete it.",
});

export function reasonOf(error: unknown): string {
  if (error instanceof OptifoldError) return "the heap has no room for it";
  return (error as NodeJS.ErrnoException).code ?? messageOf(error);
}

export function obstacleFrom(error: unknown): Obstacle {
  const hint = "Choose a path that this user may read and write, on a disk with room.";
  return { reason: reasonOf(error), hint };
}

async function isCopyOrEmpty(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES)).finally(() => file.close());
  return startsLikeCopy(buffer.subarray(0, bytesRead));
}

/** The path itself if it exists, or else the nearest one above it that does. */
async function nearestExisting(path: string): Promise<{ path: string; stats: Stats }> {
  try {
    return { path, stats: await stat(path) };
  } catch (error) {
    if (!["ENOENT", "ENOTDIR"].includes(reasonOf(error)) || dirname(path) === path) throw error;
    return nearestExisting(dirname(path));
  }
}

/** What stands in the way of a copy at a path. Writing replaces what is there, so that must be a copy or nothing. */
export async function obstacleAt({ absolute, shown }: Location): Promise<Obstacle | undefined> {
  if (shown.endsWith("/") || shown.endsWith(sep))
    return { reason: "its path ends in a slash, and so names a directory", hint: NAME_A_FILE };
  try {
    const target = await targetOf(absolute);
    const { path, stats } = await nearestExisting(target);
    if (path !== target) {
      if (!stats.isDirectory())
        return { reason: `${quote(path)} is not a directory`, hint: "Choose another path for the copy." };
    } else if (stats.isDirectory()) return { reason: "it is a directory", hint: NAME_A_FILE };
    // A rename would replace a device such as /dev/null too.
    else if (!stats.isFile()) return { reason: "it is not a regular file", hint: NAME_A_FILE };
    else if (!(await isCopyOrEmpty(target))) return FOREIGN;
    await access(path === target ? dirname(target) : path, constants.W_OK);
    return undefined;
  } catch (error) {
    return obstacleFrom(error);
  }
}
