import { readFile, stat } from "node:fs/promises";
import type { Location } from "../../load/location.js";
import { messageOf, OptifoldError, type Problem } from "../../model/error.js";
import { isList, isRecord } from "../../model/json.js";
import { parseJson } from "../../sources/bundle.js";
import { hashOf } from "../../sources/revision.js";
import { writeAtomically } from "./atomic-write.js";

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

function reasonOf(error: unknown): string {
  if (error instanceof OptifoldError) return "the heap has no room for it";
  return (error as NodeJS.ErrnoException).code ?? messageOf(error);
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
    if (!isList(parts)) return origins.map(() => parts as Problem | undefined);
    return origins.map((origin) => {
      const part = parts.find((each) => isRecord(each) && each.origin === origin) as Part | undefined;
      if (!part) return this.#unusable("is damaged: it was made from another source");
      return "checksum" in part && part.checksum === checksumOf(part)
        ? { origin, time: part.time, content: part.content }
        : this.#unusable("is damaged: its content doesn't match its checksum");
    });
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
    try {
      const sources = parts.map((part) => ({ checksum: checksumOf(part), ...part }));
      await writeAtomically(this.location.absolute, `${JSON.stringify({ lastGood: FORMAT, sources })}\n`);
      this.#written = parts;
      this.warning = undefined;
    } catch (error) {
      this.#failedAt = performance.now();
      this.warning = {
        file: this.location.shown,
        message: `The last good copy can't be written (${reasonOf(error)}).`,
        hint: "Give lastGood the path of a file in a directory that this user may write, on a disk with room.",
      };
    }
  }

  async #readParts(): Promise<readonly unknown[] | Problem | undefined> {
    let copy: unknown;
    try {
      // Reading a pipe would never end.
      if (!(await stat(this.location.absolute)).isFile()) return this.#unusable("is not a regular file");
      copy = parseJson(await readFile(this.location.absolute, "utf8"), "The copy");
    } catch (error) {
      const reason = reasonOf(error);
      return ["ENOENT", "ENOTDIR"].includes(reason) ? undefined : this.#unusable(`can't be read (${reason})`);
    }
    return isRecord(copy) && copy.lastGood === FORMAT && isList(copy.sources)
      ? copy.sources
      : this.#unusable("is damaged: it is cut short, or isn't what this version of optifold writes");
  }

  #unusable(fault: string): Problem {
    return {
      file: this.location.shown,
      message: `The last good copy ${fault}.`,
      hint: "Bring the source back, and the copy is written anew. Give each provider a file of its own.",
    };
  }
}
