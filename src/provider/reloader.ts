import { changedFeatures } from "../catalog/changes.js";
import { isSource } from "../catalog/source.js";
import { Disk } from "../load/disk.js";
import { DiskWatcher } from "../load/watch.js";
import { type Findings, failure, messageOf, OptifoldError } from "../model/error.js";
import type { CoreProvider } from "./api.js";
import { BaseProvider } from "./base-provider.js";
import { Events, harmlessly } from "./events.js";
import type { Loader } from "./loader.js";
import type { Snapshot } from "./snapshot.js";
import type { ReloadEvent } from "./types.js";

/** How often a load is tried while links are being swapped under it. */
const MOST_TRIES = 3;

function asOurs(cause: unknown, subject: string): OptifoldError {
  return new OptifoldError("INVALID_FEATURES", [{ message: `${subject}: ${messageOf(cause)}` }], { cause });
}

/** Holds the snapshot that is serving, and replaces it, one reload at a time. */
export class Reloader {
  /** Set by `start` or `startSync`, before anything can read it. */
  snapshot!: Snapshot;
  readonly events = new Events();
  readonly #loader: Loader;
  readonly #keepsAlive: boolean;
  readonly #stops: (() => unknown)[] = [];
  #lastGood: Disk | undefined;
  #lastSeen = new Disk();
  #lastError: string | undefined;
  #watcher: DiskWatcher | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #isPrompted = false;
  #isClosed = false;

  constructor(loader: Loader, keepsAlive: boolean = true) {
    this.#loader = loader;
    this.#keepsAlive = keepsAlive;
  }

  startSync(findings?: Findings): this {
    return this.#serve(this.#loader.loadSync(this.#lastSeen, findings));
  }

  start(): Promise<this> {
    return this.#inTurn(async () => {
      try {
        // Sources are watched first, so that a change during the load isn't missed.
        if (this.#loader.configuration.watch) this.#watchSources();
        return this.#serve(await this.#load(false));
      } catch (error) {
        await this.close();
        throw error;
      }
    });
  }

  reload(): Promise<ReloadEvent | undefined> {
    return this.#inTurn(() => this.#reload(false));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#watcher?.close();
    this.#watcher = undefined;
    await Promise.all(this.#stops.splice(0).map(harmlessly));
  }

  #serve(snapshot: Snapshot): this {
    this.snapshot = snapshot;
    this.#lastGood = this.#lastSeen;
    const { watch } = this.#loader.configuration;
    if (watch && this.#lastSeen.anchors.size > 0) {
      this.#watcher = new DiskWatcher({ ...watch, keepsAlive: this.#keepsAlive }, () => this.#prompt());
      this.#watcher.follow(this.#lastSeen);
    }
    return this;
  }

  #watchSources(): void {
    for (const source of this.#loader.inputs.filter(isSource)) {
      try {
        if (source.watch) this.#stops.push(source.watch(() => this.#prompt()));
      } catch (cause) {
        throw failure("INVALID_FEATURES", `The source can't be watched: ${messageOf(cause)}`);
      }
    }
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  /** However many changes come during a reload, one more reload covers them. */
  #prompt(): void {
    if (this.#isPrompted) return;
    this.#isPrompted = true;
    void this.#inTurn(async () => {
      this.#isPrompted = false;
      if (!this.#isClosed) await this.#reload(true);
    });
  }

  /** A load that a swap of links cuts across would mix the files of two revisions, so it starts again. */
  async #load(byWatcher: boolean): Promise<Snapshot> {
    for (let tries = 1; ; tries++) {
      const disk = new Disk(this.#lastGood, byWatcher);
      const isFinal = (): boolean => tries === MOST_TRIES || !disk.isStale(disk.anchors);
      try {
        const snapshot = await this.#loader.load(disk);
        if (isFinal()) return snapshot;
      } catch (error) {
        if (isFinal()) throw error;
      } finally {
        // A source that fails stops the load before it reaches the disk.
        if (disk.anchors.size > 0) this.#lastSeen = disk;
      }
    }
  }

  async #reload(byWatcher: boolean): Promise<ReloadEvent | undefined> {
    try {
      const next = await this.#load(byWatcher);
      const isSame = next.servesAs(this.snapshot);
      if (!isSame) await this.#offer(next);
      return byWatcher && this.#isClosed ? undefined : this.#swap(next, isSame);
    } catch (cause) {
      const error = cause instanceof OptifoldError ? cause : asOurs(cause, "The reload failed");
      const isNews = !byWatcher || (error.message !== this.#lastError && !this.#isClosed);
      this.#lastError = error.message;
      if (isNews) this.events.emit("reloadError", error);
      throw error;
    } finally {
      this.#watcher?.follow(this.#lastSeen);
    }
  }

  async #offer(next: Snapshot): Promise<void> {
    const viewOf = (snapshot: Snapshot): CoreProvider => new BaseProvider({ snapshot }) as CoreProvider;
    const { onBeforeReload } = this.#loader.configuration;
    try {
      await onBeforeReload?.(viewOf(next), viewOf(this.snapshot));
    } catch (cause) {
      throw asOurs(cause, "onBeforeReload refused the reload");
    }
  }

  #swap(next: Snapshot, isSame: boolean): ReloadEvent | undefined {
    const previous = this.snapshot;
    const paths = isSame ? undefined : this.#lastSeen.changedSince(this.#lastGood as Disk);
    // Even then it is swapped in, because a new comment moves the lines that messages give.
    if (isSame) next.reader.cache.takeOver(previous.reader.cache);
    this.snapshot = next;
    this.#lastGood = this.#lastSeen;
    this.#lastError = undefined;
    this.events.emit("settled", paths);
    if (isSame) return undefined;
    const event: ReloadEvent = Object.freeze({
      revision: next.revision,
      previousRevision: previous.revision,
      changedFeatures: Object.freeze(changedFeatures(previous.catalog, next.catalog)),
    });
    this.events.emit("reload", event);
    return event;
  }
}
