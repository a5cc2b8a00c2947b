import { changesBetween } from "../catalog/changes.js";
import { Disk } from "../load/disk.js";
import { DiskWatcher } from "../load/watch.js";
import { asOurs, Findings, failure, harmlessly, OptifoldError, type Problem } from "../model/error.js";
import { BaseProvider } from "../provider/provider.js";
import { Snapshot } from "../provider/snapshot.js";
import { isSource } from "../sources/source.js";
import type { ReloadEvent } from "./events.js";
import { Events } from "./events.js";
import type { Loader } from "./loader.js";

/** How often a load is tried while links are being swapped under it. */
const MOST_TRIES = 3;

function orThrow(outcome: unknown): Snapshot {
  if (outcome instanceof Snapshot) return outcome;
  throw outcome;
}

/** Holds the snapshot that is serving, and replaces it, one reload at a time. */
export class Reloader {
  /** Set by `start` or `startSync`, before anything can read it. */
  snapshot!: Snapshot;
  /** Why the latest reload failed, until one succeeds. */
  lastError: OptifoldError | undefined;
  readonly events = new Events();
  readonly #loader: Loader;
  readonly #keepsAlive: boolean;
  readonly #stops: (() => unknown)[] = [];
  #lastGood: Disk | undefined;
  #lastSeen = new Disk();
  #watcher: DiskWatcher | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #isPrompted = false;
  #isClosed = false;

  constructor(loader: Loader, keepsAlive: boolean = true) {
    this.#loader = loader;
    this.#keepsAlive = keepsAlive;
  }

  /** `known` are the problems of inputs that were in hand, to be reported along with the rest. */
  startSync(known: readonly Problem[] = []): this {
    let outcome: unknown;
    for (const disk of this.#tries(false)) {
      const findings = new Findings();
      for (const problem of known) findings.errors.push(problem);
      try {
        outcome = this.#loader.loadSync(disk, findings);
      } catch (error) {
        outcome = error;
      }
    }
    return this.#serve(orThrow(outcome));
  }

  start(): Promise<this> {
    return this.#inTurn(async () => {
      try {
        // Sources are watched first, so that a change during the load isn't missed.
        if (this.#loader.configuration.watch) await this.#watchSources();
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

  async #watchSources(): Promise<void> {
    for (const source of this.#loader.inputs.filter(isSource)) {
      try {
        if (source.watch) this.#stops.push(await source.watch(() => this.#prompt()));
      } catch (cause) {
        throw asOurs(cause, "The source can't be watched");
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

  /** A disk for each try at a load. One that a swap of links cuts across would mix two revisions. */
  *#tries(byWatcher: boolean): Generator<Disk> {
    for (let tries = 1; tries <= MOST_TRIES; tries++) {
      const disk = new Disk(this.#lastGood, byWatcher);
      yield disk;
      // A source that fails stops the load before it reaches the disk.
      if (disk.anchors.size > 0) this.#lastSeen = disk;
      if (!disk.isStale(disk.anchors)) return;
    }
    // A directory in which only unrelated files come and go is fit to serve.
    if (!this.#lastSeen.isStale(this.#lastSeen.paths())) return;
    const hint = "Load them again once they are written.";
    throw failure("INVALID_FEATURES", "The files kept changing while they were being loaded.", hint);
  }

  async #load(byWatcher: boolean): Promise<Snapshot> {
    let outcome: unknown;
    for (const disk of this.#tries(byWatcher))
      outcome = await this.#loader.load(disk).catch((error) => error);
    return orThrow(outcome);
  }

  async #reload(byWatcher: boolean): Promise<ReloadEvent | undefined> {
    try {
      const next = await this.#load(byWatcher);
      const isSame = next.servesAs(this.snapshot);
      if (!isSame) await this.#offer(next);
      return byWatcher && this.#isClosed ? undefined : this.#swap(next, isSame);
    } catch (cause) {
      const error = cause instanceof OptifoldError ? cause : asOurs(cause, "The reload failed");
      const isNews = !byWatcher || (error.message !== this.lastError?.message && !this.#isClosed);
      this.lastError = error;
      if (isNews) this.events.emit("reloadError", error);
      throw error;
    } finally {
      this.#watcher?.follow(this.#lastSeen);
    }
  }

  async #offer(next: Snapshot): Promise<void> {
    const viewOf = (snapshot: Snapshot): never => new BaseProvider({ snapshot }) as never;
    const { onBeforeReload } = this.#loader.configuration;
    try {
      await onBeforeReload?.(viewOf(next), viewOf(this.snapshot));
    } catch (cause) {
      throw asOurs(cause, "onBeforeReload refused the reload");
    }
  }

  #swap(next: Snapshot, isSame: boolean): ReloadEvent | undefined {
    const previous = this.snapshot;
    const paths = this.#lastSeen.changedSince(this.#lastGood as Disk);
    // One that serves the same is swapped in too, because a new comment moves the lines that messages give.
    if (isSame) next.takeOver(previous);
    this.snapshot = next;
    this.#lastGood = this.#lastSeen;
    this.lastError = undefined;
    this.events.emit("settled", paths);
    if (isSame) return undefined;
    const event: ReloadEvent = Object.freeze({
      revision: next.revision,
      previousRevision: previous.revision,
      ...changesBetween(previous.catalog, next.catalog),
    });
    this.events.emit("reload", event);
    return event;
  }
}
