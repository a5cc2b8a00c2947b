import { setImmediate } from "node:timers/promises";
import { changesBetween } from "../catalog/changes.js";
import type { Disk } from "../load/disk.js";
import { runInSlices } from "../load/time-slices.js";
import { DiskWatcher } from "../load/watch.js";
import { asOurs, OptifoldError, type Problem } from "../model/error.js";
import { runAtOnce } from "../model/steps.js";
import type { Snapshot } from "../provider/snapshot.js";
import { isSource } from "../sources/source.js";
import { Events, type ReloadEvent } from "./events.js";
import type { Gathered, Loader } from "./loader.js";
import { offer } from "./offer.js";
import { Patience } from "./patience.js";
import { quietNeeded, Removals } from "./removals.js";
import { type Attempt, snapshotOf, tryLoading } from "./tries.js";
import { WatchedSources } from "./watched-sources.js";

/** One reload. They are numbered, so that one which finishes late can tell whether it has been overtaken. */
interface Turn {
  readonly number: number;
  readonly byWatcher: boolean;
}

type Outcome = ReloadEvent | undefined;

/** Holds the snapshot that is serving, and replaces it, one reload at a time. */
export class Reloader {
  /** Set by `start` or `startSync`, before anything can read it. */
  snapshot!: Snapshot;
  /** Why the latest reload failed, until one succeeds. */
  lastError: OptifoldError | undefined;
  readonly events = new Events();
  readonly #loader: Loader;
  readonly #keepsAlive: boolean;
  readonly #patience = new Patience();
  readonly #sources = new WatchedSources(this.#patience);
  readonly #removals = new Removals(() => this.#prompt());
  #lastGood!: Disk;
  #lastSeen!: Disk;
  #watcher: DiskWatcher | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #lastBegun = 0;
  #lastApplied = 0;
  #isPrompted = false;
  #isClosed = false;

  constructor(loader: Loader, keepsAlive: boolean = true) {
    this.#loader = loader;
    this.#keepsAlive = keepsAlive;
  }

  /** `known` are the problems of inputs that were in hand, to be reported along with the rest. */
  startSync(known: readonly Problem[] = []): this {
    const inputs = this.#loader.inHand(known);
    return this.#serve(runAtOnce(tryLoading((disk) => this.#loader.load(inputs, disk))));
  }

  start(): Promise<this> {
    return this.#inTurn(async () => {
      const loader = this.#loader;
      try {
        // Sources are watched first, so that a change during the load isn't missed.
        if (loader.configuration.watch)
          await this.#sources.watch(
            loader.inputs.filter(isSource),
            () => this.#prompt(),
            (error) => this.#report(error),
          );
        const inputs = await loader.fetch();
        return this.#serve(await runInSlices(tryLoading((disk) => loader.load(inputs, disk))));
      } catch (error) {
        await this.close();
        throw error;
      }
    });
  }

  reload(): Promise<Outcome> {
    return this.#inTurn(() => this.#reload(false));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#watcher?.close();
    this.#watcher = undefined;
    this.#removals.clear();
    this.#patience.unref();
    await this.#sources.close();
  }

  #serve(attempt: Attempt): this {
    const { disk } = attempt;
    this.snapshot = snapshotOf(attempt);
    this.#lastGood = disk;
    this.#lastSeen = disk;
    const { watch } = this.#loader.configuration;
    if (watch && disk.anchors.size > 0) {
      this.#watcher = new DiskWatcher({ ...watch, keepsAlive: this.#keepsAlive }, () => this.#prompt());
      this.#watcher.follow(disk);
    }
    return this;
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

  #report(error: OptifoldError): void {
    void this.#inTurn(async () => {
      // Listeners are added only once the start has resolved.
      await setImmediate();
      if (!this.#isClosed) this.events.emit("reloadError", error);
    });
    // A load that then works ends the staleness for those who follow the events.
    this.#prompt();
  }

  #reload(byWatcher: boolean): Promise<Outcome> {
    const turn = { number: ++this.#lastBegun, byWatcher };
    // Nobody awaits a late result, so it is no reason to believe files that may be half-written.
    const lateTurn = { ...turn, byWatcher: byWatcher || this.#watcher !== undefined };
    const late = (inputs: Gathered): void => this.#resume(lateTurn, () => this.#load(lateTurn, inputs));
    return this.#reporting(turn, async () =>
      this.#load(turn, await this.#patience.wait(this.#loader.fetch(), "A source's load()", late)),
    );
  }

  /** Goes on with a reload that was given up on, unless a newer one has been applied since. */
  #resume(turn: Turn, work: () => Outcome | Promise<Outcome>): void {
    void this.#inTurn(async () => {
      if (!this.#isClosed && this.#lastApplied < turn.number) await this.#reporting(turn, work);
    });
  }

  async #reporting({ byWatcher }: Turn, work: () => Outcome | Promise<Outcome>): Promise<Outcome> {
    try {
      return await work();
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

  async #load(turn: Turn, inputs: Gathered): Promise<Outcome> {
    const { snapshot } = this;
    const load = (disk: Disk) => this.#loader.load(inputs, disk, snapshot);
    const attempt = await runInSlices(tryLoading(load, this.#lastGood, turn.byWatcher));
    const { disk } = attempt;
    this.#lastSeen = disk;
    if (turn.byWatcher && this.#isClosed) return undefined;
    if (!turn.byWatcher || !this.#removals.holdsBack(disk, quietNeeded(attempt, this.#lastGood, snapshot)))
      return this.#apply(turn, snapshotOf(attempt), disk);
    const urgent = await runInSlices(this.#loader.loadUrgent(attempt, snapshot));
    return urgent && this.#apply(turn, urgent, this.#lastGood);
  }

  async #apply(turn: Turn, next: Snapshot, disk: Disk): Promise<Outcome> {
    const previous = this.snapshot;
    const isSame = await runInSlices(next.servesAs(previous));
    const swap = (): Outcome => this.#swap(turn, next, disk, isSame);
    // An approval is of the step from one revision to another, so it lapses if the first has been replaced.
    const late = (): void => this.#resume(turn, () => (this.snapshot === previous ? swap() : undefined));
    if (!isSame) await this.#patience.wait(offer(next, previous), "onBeforeReload", late);
    return turn.byWatcher && this.#isClosed ? undefined : swap();
  }

  #swap({ number }: Turn, next: Snapshot, disk: Disk, isSame: boolean): Outcome {
    const previous = this.snapshot;
    const paths = disk.changedSince(this.#lastGood);
    // One that serves the same is swapped in too, because a new comment moves the lines that messages give.
    if (isSame) next.takeOver(previous);
    if (disk !== this.#lastGood) this.#removals.clear();
    this.snapshot = next;
    this.#lastGood = disk;
    this.#lastApplied = number;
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
