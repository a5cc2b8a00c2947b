import { readFile, stat } from "node:fs/promises";
import type { Location } from "../../load/location.js";
import type { Problem } from "../../model/error.js";
import { isList, isRecord } from "../../model/json.js";
import { parseWithinHeap } from "../../sources/parse-within-heap.js";
import { hashOf } from "../../sources/revision.js";
import { writeAtomically } from "./atomic-write.js";
import { type Obstacle, obstacleAt, obstacleFrom, reasonOf } from "./obstacles.js";

const FORMAT = 1;
/** A failed write may itself prompt a reload, if the file lies in a watched directory. */
const RETRY_MS = 10_000;

/** One source's content. */
export interface Part {
  /** A hash of where it came from. */
  readonly origin: string;
  /** When the source gave it, in epoch milliseconds. */
  readonly time: number;
  readonly content: unknown;
}

/** What the file has for a source: its part, or what is wrong, or nothing if there is no file yet. */
export type Stored = Part | Problem | undefined;

function checksumOf({ origin, time, content }: Part): string {
  return hashOf(JSON.stringify([origin, time, content]));
}

/** The file of the `lastGood` setting. */
export class CopyFile {
  /** Why the latest write failed, until one succeeds. */
  warning: Problem | undefined;
  #parts: readonly Part[] = [];
  #written: readonly Part[] | undefined;
  #writing: Promise<void> = Promise.resolve();
  #failedAt = 0;

  constructor(readonly location: Location) {}

  async read(origins: readonly string[]): Promise<Stored[]> {
    const parts = await this.#readParts();
    return Promise.all(
      origins.map(async (origin) => {
        if (!isList(parts)) return parts === undefined ? undefined : this.#unusable(parts);
        const part = parts.find((each) => isRecord(each) && each.origin === origin) as Part | undefined;
        if (!part) return this.#unusable("is damaged: it was made from another source");
        return "checksum" in part && part.checksum === checksumOf(part)
          ? { origin, time: part.time, content: part.content }
          : this.#unusable("is damaged: its content doesn't match its checksum");
      }),
    );
  }

  /** What to say when a source has failed and there is no file. */
  absence(): Promise<Problem> {
    const hint = "One is written once the source has worked. Keep it on a disk that outlives the process.";
    return this.#unlessBlocked("There is no last good copy yet.", hint);
  }

  /** Writes in the background, unless the file has this content already. */
  save(parts: readonly Part[]): void {
    const isNews = parts.some(({ content }, index) => content !== this.#parts[index]?.content);
    if (isNews) this.#parts = parts;
    if (isNews || performance.now() - this.#failedAt > RETRY_MS) void this.flush();
  }

  /** Resolves once the latest content has been written, or has failed to be. */
  flush(): Promise<void> {
    this.#writing = this.#writing.then(() => this.#write());
    return this.#writing;
  }

  async #write(): Promise<void> {
    const parts = this.#parts;
    if (parts.length === 0 || parts === this.#written) return;
    const obstacle = (await obstacleAt(this.location)) ?? (await this.#store(parts));
    if (obstacle) this.#failedAt = performance.now();
    else this.#written = parts;
    this.warning = obstacle && {
      file: this.location.shown,
      message: `The last good copy can't be written (${obstacle.reason}).`,
      hint: obstacle.hint,
    };
  }

  async #store(parts: readonly Part[]): Promise<Obstacle | undefined> {
    try {
      const sources = parts.map((part) => ({ checksum: checksumOf(part), ...part }));
      await writeAtomically(this.location.absolute, `${JSON.stringify({ lastGood: FORMAT, sources })}\n`);
      return undefined;
    } catch (error) {
      return obstacleFrom(error);
    }
  }

  /** The file's parts, or its fault in words, or nothing if there is no file. */
  async #readParts(): Promise<readonly unknown[] | string | undefined> {
    let copy: unknown;
    try {
      // Reading a pipe would never end.
      if (!(await stat(this.location.absolute)).isFile()) return "can't be read";
      copy = parseWithinHeap(await readFile(this.location.absolute, "utf8"), "The copy");
    } catch (error) {
      const reason = reasonOf(error);
      return ["ENOENT", "ENOTDIR"].includes(reason) ? undefined : `can't be read (${reason})`;
    }
    return isRecord(copy) && copy.lastGood === FORMAT && isList(copy.sources)
      ? copy.sources
      : "is damaged: it is cut short, or isn't what this version of optifold writes";
  }

  #unusable(fault: string): Promise<Problem> {
    const hint = "Bring the source back, and the copy is written anew. Give each provider a file of its own.";
    return this.#unlessBlocked(`The last good copy ${fault}.`, hint);
  }

  /** A problem whose hint promises a new copy. If none could be written, the reason for that takes its place. */
  async #unlessBlocked(message: string, hint: string): Promise<Problem> {
    const file = this.location.shown;
    const obstacle = await obstacleAt(this.location);
    if (!obstacle) return { file, message, hint };
    const blocked = `There is no usable last good copy, and none can be written (${obstacle.reason}).`;
    return { file, message: blocked, hint: obstacle.hint };
  }
}
