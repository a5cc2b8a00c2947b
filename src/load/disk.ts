import { readFileSync, type Stats, statSync } from "node:fs";
import { extname } from "node:path";
import type { Document } from "../model/content.js";
import { type Findings, messageOf, OptifoldError } from "../model/error.js";
import { hasRoom, MORE_HEAP, pastHeap } from "../model/heap.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import { decode } from "./decode.js";
import type { Location } from "./location.js";
import { type Identity, isParsable, ParsedFile } from "./parse.js";
import { RealPaths } from "./real-paths.js";

interface CachedFile {
  /** `undefined` if the file was so new that a further write might leave the same stamp. */
  readonly stamp: string | undefined;
  readonly text: string;
  readonly isEmpty: boolean;
  parsed?: ParsedFile;
}

export function fileError(file: string, message: string, hint?: string): OptifoldError {
  return new OptifoldError("INVALID_FEATURES", [{ file, message, hint }]);
}

export function unreadable(file: string, error: unknown): OptifoldError {
  const reason = (error as NodeJS.ErrnoException).code ?? messageOf(error);
  const hint =
    reason === "ENOTDIR"
      ? "One of the folders in its path is a file. Correct the path, or move that file away."
      : "Check that it exists and that this user may read it.";
  return fileError(file, `It can't be read (${reason}).`, hint);
}

/** Follows links. `undefined` means that nothing is there, as for a broken link or a loop of them. */
function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (["ENOTDIR", "ELOOP", "ENAMETOOLONG"].includes((error as NodeJS.ErrnoException).code ?? ""))
      return undefined;
    throw error;
  }
}

function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.dev} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "absent";
}

function currentStamp(path: string): string {
  try {
    return stampOf(statIfPresent(path));
  } catch {
    return "unreadable";
  }
}

/** File times move in ticks: of a few milliseconds, or on some file systems of whole seconds. */
function isSettled({ ctimeMs }: Stats): boolean {
  return Math.abs(Date.now() - ctimeMs) > (ctimeMs % 1000 === 0 ? 2000 : 20);
}

/** One load's view of the disk. It reuses what the last good load parsed, and remembers all that it saw. */
export class Disk {
  /** Directories, links and files that no listing covers: few paths, through which most changes show. */
  readonly anchors = new Set<string>();
  /** The anchors that are directories. */
  readonly directories = new Set<string>();
  /** Something was seen so soon after a write that a further write might leave the same stamp. */
  isUnsettled = false;
  readonly #stamps = new Map<string, string>();
  readonly #files = new Map<string, CachedFile>();
  readonly #earlier: ReadonlyMap<string, CachedFile>;
  readonly #real = new RealPaths();
  readonly #earlierReal: RealPaths;
  readonly #refusesEmptied: boolean;

  /** `earlier` is the last good load. With `refusesEmptied`, a file that has become empty counts as half-written. */
  constructor(earlier?: Disk, refusesEmptied: boolean = false) {
    this.#earlier = earlier ? earlier.#files : new Map();
    this.#earlierReal = earlier ? earlier.#real : new RealPaths();
    this.#refusesEmptied = refusesEmptied;
  }

  /** Looks at a path that is not an ordinary file of a listed directory. */
  anchor(location: Location): Stats | undefined {
    this.anchors.add(location.absolute);
    const stats = this.#stat(location);
    if (stats) this.#real.note(location.absolute);
    if (stats?.isDirectory()) this.directories.add(location.absolute);
    return stats;
  }

  text(location: Location): string {
    return this.#read(location).text;
  }

  /** Never throws: a file that can't be read stands as an empty one, so that imports of it aren't reported too. */
  document(location: Location, name: string, findings: Findings): Document {
    const identity: Identity = { file: location.shown, name, extension: extname(location.absolute) };
    const parsed = findings.attempt(() => {
      if (!isParsable(identity.extension)) {
        throw fileError(
          identity.file,
          "Its format is unknown.",
          "Use .json, .jsonc, .json5, .yaml, .yml or .toml.",
        );
      }
      const file = this.#read(location);
      if (file.parsed?.name !== name) file.parsed = new ParsedFile(identity, file.text);
      return file.parsed;
    });
    if (!parsed) return { ...identity, data: Object.freeze({}) };
    for (const problem of parsed.findings.errors) findings.errors.push(problem);
    for (const problem of parsed.findings.warnings) findings.warnings.push(problem);
    return parsed;
  }

  /** Whether any of these paths, by default all that were seen, is no longer as this load saw it. */
  isStale(paths: Iterable<string> = this.#stamps.keys()): boolean {
    for (const path of paths) if (currentStamp(path) !== this.#stamps.get(path)) return true;
    return false;
  }

  /** Whether another load saw anything differently. */
  differsFrom(other: Disk): boolean {
    const stamps = other.#stamps;
    return (
      stamps.size !== this.#stamps.size ||
      [...stamps].some(([path, stamp]) => this.#stamps.get(path) !== stamp)
    );
  }

  /** Whether a file that an earlier load read has been removed. One that a swapped link left behind hasn't. */
  hasLostFilesOf(earlier: Disk): boolean {
    const unread = [...earlier.paths()].filter((path) => !this.#files.has(path));
    if (unread.length === 0) return false;
    const isLeftBehind = this.#real.leftBehind(earlier.#real);
    // A file that is back by now was missing all the same, if it is one that a load would have parsed.
    const wasMissing = (path: string): boolean =>
      this.#stamps.has(path)
        ? this.#stamps.get(path) === "absent"
        : isParsable(extname(path)) || currentStamp(path) === "absent";
    return unread.some((path) => wasMissing(path) && !isLeftBehind(path));
  }

  /** Whether the last good load read this file. */
  wasReadEarlier({ absolute }: Location): boolean {
    return this.#earlier.has(absolute);
  }

  /** The files that were read. */
  paths(): Iterable<string> {
    return this.#files.keys();
  }

  /** The files that were added, removed or changed since another load. */
  changedSince(other: Disk): string[] {
    const paths = new Set([...this.paths(), ...other.paths()]);
    return [...paths].filter((path) => this.#files.get(path)?.text !== other.#files.get(path)?.text).sort();
  }

  #stat({ absolute, shown }: Location): Stats | undefined {
    try {
      const stats = statIfPresent(absolute);
      this.#stamps.set(absolute, stampOf(stats));
      if (stats && !isSettled(stats)) this.isUnsettled = true;
      return stats;
    } catch (error) {
      this.#stamps.set(absolute, "unreadable");
      throw unreadable(shown, error);
    }
  }

  #read(location: Location): CachedFile {
    const { absolute, shown } = location;
    const stats = this.#stat(location);
    if (!stats)
      throw fileError(
        shown,
        "The file doesn't exist.",
        "Check the path, and where it leads if it is a link.",
      );
    if (!stats.isFile()) throw fileError(shown, "This is not a regular file.", "Give the path of a file.");
    if (stats.size > LIMITS.fileBytes)
      throw fileError(shown, pastLimit("The file", "fileBytes"), "Split it up.");

    let file = this.#earlier.get(absolute);
    const stamp = this.#stamps.get(absolute);
    if (!file || file.stamp !== stamp) {
      const settled = isSettled(stats);
      if (!hasRoom(stats.size * 2))
        throw fileError(shown, pastHeap("The file"), `Make it smaller, or ${MORE_HEAP}.`);
      const bytes = readBytes(location);
      const isEmptied = bytes.length === 0 && file && !file.isEmpty;
      // What a swapped link leads to was written beforehand, and so is whole.
      if (isEmptied && this.#refusesEmptied && !this.#real.hasMoved(absolute, this.#earlierReal)) {
        const content = isParsable(extname(absolute)) && !/\.toml$/i.test(absolute) ? "{}" : "a line break";
        throw fileError(
          shown,
          "The file is now empty, so it may be half-written.",
          `To empty it on purpose, write ${content}.`,
        );
      }
      const text = decode(bytes, shown);
      const parsed = file?.text === text ? file.parsed : undefined;
      file = { stamp: settled ? stamp : undefined, text, isEmpty: bytes.length === 0, parsed };
    }
    this.#files.set(absolute, file);
    return file;
  }
}

function readBytes({ absolute, shown }: Location): Buffer {
  try {
    return readFileSync(absolute);
  } catch (error) {
    throw unreadable(shown, error);
  }
}
