import { closeSync, openSync, readSync, statSync } from "node:fs";
import type { Disk } from "./disk.js";
import type { Location } from "./location.js";

/** How a copy starts, with 0 for its format. */
const OPENING = '{"lastGood":0,"sources":[';

/** How much of a file `startsLikeCopy` needs. */
export const HEAD_BYTES = 256;

/** An empty file passes, as does a copy that is cut short, is of another format, or has been indented. */
export function startsLikeCopy(bytes: Buffer): boolean {
  const head = bytes.toString("latin1").replace(/\d+/, "0");
  return OPENING.startsWith(head) || head.replace(/\s/g, "").startsWith(OPENING);
}

function headOf(path: string): Buffer {
  const file = openSync(path, "r");
  try {
    const buffer = Buffer.alloc(HEAD_BYTES);
    return buffer.subarray(0, readSync(file, buffer));
  } finally {
    closeSync(file);
  }
}

/**
 * Whether the file that the `lastGood` setting names is a copy, or is free to become one. By a slip, the setting may
 * name a feature or a rollout. The file isn't read through `disk`, which would take each new copy for an edit.
 */
export function isCopy(location: Location, disk: Disk): boolean {
  try {
    const stats = statSync(location.absolute, { throwIfNoEntry: false });
    // A link may lead to where the first copy will be written.
    if (!stats) return true;
    // Opening a pipe would never end.
    if (!stats.isFile()) return false;
    const head = headOf(location.absolute);
    // A feature's file is empty for a moment while an editor saves it.
    return head.length === 0 ? !disk.wasReadEarlier(location) : startsLikeCopy(head);
  } catch {
    // Loading the file reports why it can't be read.
    return false;
  }
}
