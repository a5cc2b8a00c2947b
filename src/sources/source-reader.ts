import type { Directory, Document } from "../model/content.js";
import { asOurs, Findings, OptifoldError, type Problem } from "../model/error.js";
import { isList, isRecord, mapChildren } from "../model/json.js";
import { mapInSteps, type Steps } from "../model/steps.js";
import { claimsFormat } from "./bundle.js";
import { directoriesFrom } from "./directories.js";
import { loadFrom, type Source } from "./source.js";

/** What one fetch of a source gave. */
export interface Fetched {
  readonly directories: readonly Directory[];
  /** Faults of single files, to be reported along with those of the other inputs. */
  readonly problems: readonly Problem[];
  /** If there are no problems, a copy of what the source gave. It shares its files with the directories. */
  readonly content?: unknown;
}

type Parent = Readonly<Record<string, unknown>>;

/** The keys of two arrays or two plain objects, if they have the same keys in the same order. */
function sharedKeys(kept: unknown, given: unknown): string[] | undefined {
  const isAlike = isList(kept)
    ? isList(given) && given.length === kept.length
    : isRecord(kept) && isRecord(given);
  if (!isAlike) return undefined;
  const keys = Object.keys(kept as Parent);
  let others = Object.keys(given as Parent);
  // A property that is undefined is absent, as it is to `adopt`.
  if (others.length > keys.length) others = others.filter((key) => (given as Parent)[key] !== undefined);
  return keys.length === others.length && keys.every((key, index) => key === others[index])
    ? keys
    : undefined;
}

/** Unlike `sameJson`, it minds the order of keys, as a revision does, and takes no instance for a plain object. */
function isSame(kept: unknown, given: unknown): boolean {
  if (kept === given) return true;
  return (
    sharedKeys(kept, given)?.every((key) => isSame((kept as Parent)[key], (given as Parent)[key])) ?? false
  );
}

/** `isSame`, with a pause after each file. Only the data of files is frozen. */
function* isSameInSteps(kept: unknown, given: unknown): Steps<boolean> {
  if (Object.isFrozen(kept)) return isSame(kept, given);
  const keys = sharedKeys(kept, given);
  for (const key of keys ?? []) {
    if (!(yield* isSameInSteps((kept as Parent)[key], (given as Parent)[key]))) return false;
    yield;
  }
  return keys !== undefined;
}

function dataByFile({ documents }: Directory): Map<string, Document["data"]> {
  return new Map(documents.map(({ file, data }) => [file, data]));
}

/**
 * Copies all of the content but its files at once, before the source has a chance to change it. The function that
 * it returns completes the copy with the files of the opened directories.
 */
function outlineOf(content: Parent): (directories: readonly Directory[]) => unknown {
  if (claimsFormat(content)) {
    const rest = { ...content, directories: undefined };
    const parts = (content.directories as Parent[]).map((part) => ({
      ...part,
      files: undefined,
      texts: { ...(part.texts as Parent) },
    }));
    return (directories) => ({
      ...rest,
      directories: directories.map((directory, index) => ({
        ...parts[index],
        settings: directory.settings,
        files: Object.fromEntries(dataByFile(directory)),
      })),
    });
  }
  const names = mapChildren(content, (part) => (part ? Object.keys(part) : undefined));
  return ([directory]) => {
    const files = dataByFile(directory as Directory);
    return mapChildren(names, (inPart, part) => {
      if (part === "defaults") return files.get("_defaults")?.options;
      if (part === "constraints") return files.get("_constraints") ?? {};
      const folder = part === "features" ? "" : `_${part}/`;
      return Object.fromEntries(inPart.map((name) => [name, files.get(folder + name)]));
    });
  };
}

/** Puts back the earlier document of each file that is unchanged, which is how later steps know that it is. */
function* reusing(earlier: Directory | undefined, directory: Directory): Steps<Directory> {
  const byFile = new Map(earlier?.documents.map((document) => [document.file, document]));
  const documents = yield* mapInSteps(directory.documents, (document) => {
    const before = byFile.get(document.file);
    return before?.name === document.name && isSame(before.data, document.data) ? before : document;
  });
  return { ...directory, documents };
}

/** Fetches one source again and again. Content that is the same as last time is only compared, and not opened. */
export class SourceReader {
  #last: Fetched | undefined;
  #controller = new AbortController();

  constructor(readonly source: Source) {}

  async fetch(run: <T>(steps: Steps<T>) => Promise<T>): Promise<Fetched> {
    try {
      return await run(this.#open(await loadFrom(this.source, this.#controller.signal)));
    } catch (cause) {
      // Content of the wrong shape is a wrong argument only where it is an argument.
      if (cause instanceof OptifoldError)
        throw cause.code === "INVALID_SETTINGS"
          ? new OptifoldError("INVALID_FEATURES", cause.problems)
          : cause;
      throw asOurs(cause, "The source can't be read");
    }
  }

  /** Ends the fetches that are under way, where the source allows that. Later ones still work. */
  abort(): void {
    this.#controller.abort();
    this.#controller = new AbortController();
  }

  *#open(content: unknown): Steps<Fetched> {
    const last = this.#last;
    if (last && (yield* isSameInSteps(last.content, content))) return last;
    const findings = new Findings();
    const opened = directoriesFrom(content, findings);
    if (findings.errors.length > 0) return { directories: opened, problems: findings.errors };
    const fill = outlineOf(content as Parent);
    const directories: Directory[] = [];
    for (const [index, directory] of opened.entries())
      directories.push(yield* reusing(last?.directories[index], directory));
    this.#last = { directories, problems: [], content: fill(directories) };
    return this.#last;
  }
}
