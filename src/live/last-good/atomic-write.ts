import { randomUUID } from "node:crypto";
import { mkdir, open, readdir, readlink, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { realPath } from "../../load/location.js";
import { harmlessly } from "../../model/error.js";

/** A younger draft may be one that another process is still writing. */
const ABANDONED_MS = 60_000;
const MOST_LINKS = 40;

/** Where a path leads, even through a link to a file that doesn't exist yet. A rename would replace the link itself. */
export async function targetOf(path: string): Promise<string> {
  let target = path;
  for (let links = 0; links < MOST_LINKS; links++) {
    const next = await readlink(target).catch(() => undefined);
    if (next === undefined) return target;
    target = resolve(realPath(dirname(target)), next);
  }
  throw new Error("its links form a loop");
}

async function removeAbandoned(directory: string, prefix: string): Promise<void> {
  for (const name of await readdir(directory)) {
    if (!name.startsWith(prefix) || !/^[\da-f-]{36}$/.test(name.slice(prefix.length))) continue;
    const draft = join(directory, name);
    if (Date.now() - (await stat(draft)).mtimeMs > ABANDONED_MS) await rm(draft);
  }
}

/** Replaces a file with one that only its owner can read. Whenever the process dies, the old or the new one is whole. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  const target = await targetOf(path);
  const directory = dirname(target);
  // The dot hides a draft from a feature directory.
  const prefix = `.${basename(target)}.draft-`;
  const draft = join(directory, prefix + randomUUID());
  await mkdir(directory, { recursive: true, mode: 0o700 });
  await harmlessly(() => removeAbandoned(directory, prefix));
  const file = await open(draft, "wx", 0o600);
  try {
    await file.writeFile(text);
    await file.sync();
    await file.close();
    await rename(draft, target);
  } catch (error) {
    await harmlessly(() => file.close());
    await harmlessly(() => rm(draft));
    throw error;
  }
}
