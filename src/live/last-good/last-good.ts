import type { Location } from "../../load/location.js";
import { OptifoldError, type Problem } from "../../model/error.js";
import { Snapshot } from "../../provider/snapshot.js";
import { hashOf } from "../../sources/revision.js";
import { type Fetched, SourceReader } from "../../sources/source-reader.js";
import type { Attempt } from "../attempt.js";
import { Patience } from "../patience.js";
import { CopyFile, type Stored } from "./copy-file.js";
import { type Answer, answerOf, FollowedSource, type Given } from "./followed-source.js";
import { standInWarning } from "./stand-in-warning.js";

const START_MS = 5000;
const FIRST_WRITE_MS = 1000;

/** What one source adds to a load. With a `failure`, that is its last good content. */
interface Entry extends Given {
  readonly failure?: OptifoldError;
}

type Load = (contents: readonly Fetched[]) => Promise<Attempt>;

/** Sources that share an id, or have none, are told apart by their order. */
function originsOf(readers: readonly SourceReader[]): string[] {
  const ids = readers.map(({ source }) => (source.id === undefined ? null : String(source.id)));
  return ids.map((id, index) =>
    hashOf(JSON.stringify([id, ids.slice(0, index).filter((each) => each === id).length])),
  );
}

/** The first error, with the problems of the rest beside its own. */
function joined(errors: readonly (OptifoldError | undefined)[]): OptifoldError | undefined {
  const [first, ...rest] = new Set(errors.filter((error) => error !== undefined));
  if (!first || rest.length === 0) return first;
  const problems = [first, ...rest].flatMap((error) => error.problems);
  return new OptifoldError(first.code, problems, { cause: first.cause });
}

/** The `lastGood` setting: it stores what the sources give once that serves, and stands it in for those that fail. */
export class LastGood {
  readonly #file: CopyFile;
  readonly #origins: readonly string[];
  readonly #sources: readonly FollowedSource[];
  /** What the file held. It is needed only until a revision serves. */
  #stored: readonly Stored[] = [];
  #serving: readonly Entry[] = [];

  /** `answered` is called when a source has given an answer that no load has seen. */
  constructor(location: Location, readers: readonly SourceReader[], answered: () => void) {
    this.#file = new CopyFile(location);
    this.#origins = originsOf(readers);
    this.#sources = readers.map((reader) => new FollowedSource(reader, answered));
  }

  get warnings(): Problem[] {
    const { location, warning } = this.#file;
    const standIns = this.#serving.flatMap(({ failure, time }, index, { length }) =>
      failure ? [standInWarning(location.shown, time, index, length)] : [],
    );
    return warning ? [...standIns, warning] : standIns;
  }

  /**
   * Reads the file, and asks every source. A source that has a copy is given up on quickly, and one whose copy is
   * unusable after the usual wait. If there is no file, the start waits as long as it would without the setting.
   */
  async start(): Promise<void> {
    this.#stored = await this.#file.read(this.#origins);
    await Promise.all(
      this.#sources.map((source, index) => {
        const stored = this.#stored[index];
        return source.ask(stored && new Patience("content" in stored ? { ms: START_MS } : {}));
      }),
    );
  }

  async ask(patience: Patience): Promise<void> {
    await Promise.all(this.#sources.map((source) => source.ask(patience)));
  }

  refresh(): void {
    for (const source of this.#sources) source.refresh();
  }

  /** Loads the latest answers. It throws if a source has failed and nothing can stand in for it. */
  async attempt(load: Load): Promise<Attempt> {
    const entries = await this.#entries();
    const attempt = await this.#try(load, entries);
    const { outcome, sourceFailure } = attempt;
    if (!(outcome instanceof OptifoldError)) return attempt;

    // Content that can be read but not served is a failure too, and only leaving it out shows whose it is.
    const suspects = new Map<number, Entry>();
    const damage: OptifoldError[] = [];
    for (const [index, { failure, fetched }] of entries.entries()) {
      const good = failure ? undefined : await this.#lastGoodOf(index);
      if (good instanceof OptifoldError) damage.push(good);
      else if (good && good.fetched !== fetched) suspects.set(index, { ...good, failure: outcome });
    }
    const alone = [...suspects].map((suspect) => new Map([suspect]));
    for (const standIns of suspects.size > 1 ? [...alone, suspects] : alone) {
      const mixed = entries.map((entry, index) => standIns.get(index) ?? entry);
      const other = await this.#try(load, mixed);
      if (other.outcome instanceof Snapshot) return other;
    }
    return { ...attempt, outcome: joined([sourceFailure, outcome, ...damage]) };
  }

  /** Goes on asking each source that has failed, or whose recovery isn't serving yet. */
  keepTrying(): void {
    for (const [index, source] of this.#sources.entries()) {
      if (source.answer instanceof OptifoldError || this.#serving[index]?.failure) source.retry();
      else source.stopRetrying();
    }
  }

  /** Lets the warnings of a provider that has just started tell of a failed write. A stuck disk doesn't stop the start. */
  async firstWrite(): Promise<void> {
    await new Patience({ ms: FIRST_WRITE_MS }).wait(this.#file.flush(), "The disk").catch(() => {});
  }

  close(): Promise<void> {
    for (const source of this.#sources) source.close();
    return this.#file.flush();
  }

  async #entries(): Promise<Entry[]> {
    const answers = this.#sources.map(({ answer }) => answer);
    const entries: Entry[] = [];
    const faults: OptifoldError[] = [];
    for (const [index, answer] of answers.entries()) {
      if (!(answer instanceof OptifoldError)) {
        entries.push(answer);
        continue;
      }
      const good = await this.#lastGoodOf(index);
      if (good && !(good instanceof OptifoldError)) entries.push({ ...good, failure: answer });
      else faults.push(answer, good ?? new OptifoldError("INVALID_FEATURES", [await this.#file.absence()]));
    }
    if (faults.length > 0) throw joined(faults);
    return entries;
  }

  /** A source's last good content: what is serving, or at start what the file holds. */
  async #lastGoodOf(index: number): Promise<Answer | undefined> {
    const stored = this.#stored[index];
    if (!stored) return this.#serving[index];
    if (!("content" in stored)) return new OptifoldError("INVALID_FEATURES", [stored]);
    const opened = await answerOf(new SourceReader({ load: async () => stored.content as object }));
    if (!(opened instanceof OptifoldError)) return { ...opened, time: stored.time };
    const file = this.#file.location.shown;
    const problems = opened.problems.map(({ message, hint }) => ({
      file,
      message: `The last good copy can't be opened: ${message}`,
      hint,
    }));
    return new OptifoldError("INVALID_FEATURES", problems);
  }

  async #try(load: Load, entries: readonly Entry[]): Promise<Attempt> {
    const served = (): void => {
      this.#serving = entries;
      this.#stored = [];
      this.#file.save(
        entries.map(({ fetched: { content }, time }, index) => ({
          origin: this.#origins[index] as string,
          time,
          content,
        })),
      );
    };
    const attempt = await load(entries.map(({ fetched }) => fetched));
    return { ...attempt, sourceFailure: joined(entries.map(({ failure }) => failure)), served };
  }
}
