import { setImmediate } from "node:timers/promises";
import { changesBetween } from "../catalog/changes.js";
import type { Disk } from "../load/disk.js";
import type { Location } from "../load/location.js";
import { DiskWatcher } from "../load/watch.js";
import { asOurs, OptifoldError, ordered, type Problem } from "../model/error.js";
import { runAtOnce } from "../model/steps.js";
import type { Snapshot } from "../provider/snapshot.js";
import { isSource } from "../sources/source.js";
import { type Attempt, snapshotOf, tryLoading } from "./attempt.js";
import { Events, type ReloadEvent } from "./events.js";
import type { LastGood } from "./last-good/last-good.js";
import type { Gathered, Loader } from "./loader.js";
import { offer } from "./offer.js";
import { Patience } from "./patience.js";
import { quietNeeded, Removals } from "./removals.js";
import { runInSlices } from "./time-slices.js";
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
  readonly #watchedSources = new WatchedSources(this.#patience);
  readonly #removals = new Removals(() => this.#prompt());
  /** Only under the setting of that name, and if there are sources. */
  #lastGood: LastGood | undefined;
  /** What the last load to be served whole saw. */
  #goodDisk!: Disk;
  /** What the latest load saw, even if it failed or was held back. */
  #latestDisk!: Disk;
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

  get warnings(): readonly Problem[] {
    const own = this.#lastGood?.warnings ?? [];
    return own.length === 0 ? this.snapshot.warnings : ordered([...this.snapshot.warnings, ...own]);
  }

  /** `known` are the problems of inputs that were in hand, to be reported along with the rest. */
  startSync(known: readonly Problem[] = []): this {
    const inputs = this.#loader.inHand(known);
    return this.#serveFirst(runAtOnce(tryLoading((disk) => this.#loader.load(inputs, disk))));
  }

  start(): Promise<this> {
    return this.#inTurn(async () => {
      const loader = this.#loader;
      try {
        if (loader.lastGoodFile && loader.readers.length > 0)
          return await this.#startWithCopy(loader.lastGoodFile);
        // Sources are watched first, so that a change during the load isn't missed.
        if (loader.configuration.watch)
          await this.#watchedSources.watch(
            loader.inputs.filter(isSource),
            () => this.#prompt(),
            (error) => this.#report(error),
          );
        const inputs = await loader.fetch();
        return this.#serveFirst(await runInSlices(tryLoading((disk) => loader.load(inputs, disk))));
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
    for (const reader of this.#loader.readers) reader.abort();
    await Promise.all([this.#watchedSources.close(), this.#lastGood?.close()]);
  }

  async #startWithCopy(file: Location): Promise<this> {
    const loader = this.#loader;
    const { LastGood } = await import("./last-good/last-good.js");
    const lastGood = new LastGood(file, loader.readers, () => this.#prompt());
    this.#lastGood = lastGood;
    if (loader.configuration.watch)
      this.#watchedSources.watchInBackground(
        loader.inputs.filter(isSource),
        () => lastGood.refresh(),
        (error) => this.#report(error),
      );
    await lastGood.start();
    const attempt = await lastGood.attempt((contents) =>
      runInSlices(tryLoading((disk) => loader.load(loader.gather(contents), disk))),
    );
    this.#serveFirst(attempt);
    attempt.served?.();
    this.lastError = attempt.sourceFailure;
    if (this.lastError) this.#report(this.lastError);
    await lastGood.firstWrite();
    return this;
  }

  #serveFirst(attempt: Attempt): this {
    const { disk } = attempt;
    this.snapshot = snapshotOf(attempt);
    this.#goodDisk = disk;
    this.#latestDisk = disk;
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
      // OpenFeature takes the provider for stale from that event until a reload has succeeded.
      this.#prompt();
    });
  }

  #reload(byWatcher: boolean): Promise<Outcome> {
    const turn = { number: ++this.#lastBegun, byWatcher };
    const lastGood = this.#lastGood;
    if (lastGood) return this.#reporting(turn, () => this.#reloadWithCopy(turn, lastGood));
    // Nobody awaits a late result, so it is as wary of half-written files as the watcher's reloads are.
    const lateTurn = { ...turn, byWatcher: byWatcher || this.#watcher !== undefined };
    const load = async (turn: Turn, inputs: Gathered): Promise<Outcome> =>
      this.#settle(turn, await this.#load(turn, inputs));
    const late = (inputs: Gathered): void => this.#resume(lateTurn, () => load(lateTurn, inputs));
    return this.#reporting(turn, async () =>
      load(turn, await this.#patience.wait(this.#loader.fetch(), "A source's load()", late)),
    );
  }

  /** Only `reload()` waits for the sources. The watcher takes their latest answers, so that none can delay a kill. */
  async #reloadWithCopy(turn: Turn, lastGood: LastGood): Promise<Outcome> {
    if (!turn.byWatcher) await lastGood.ask(this.#patience);
    const attempt = await lastGood.attempt((contents) => this.#load(turn, this.#loader.gather(contents)));
    // The sources are asked again only if files changed: writing the copy may have prompted this reload, and
    // mustn't lead to another write.
    if (turn.byWatcher && attempt.disk.changedSince(this.#latestDisk).length > 0) lastGood.refresh();
    const outcome = await this.#settle(turn, attempt);
    if (attempt.sourceFailure) throw attempt.sourceFailure;
    return outcome;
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
      this.#watcher?.follow(this.#latestDisk);
      this.#lastGood?.keepTrying();
    }
  }

  #load(turn: Turn, inputs: Gathered): Promise<Attempt> {
    const { snapshot } = this;
    const load = (disk: Disk) => this.#loader.load(inputs, disk, snapshot);
    return runInSlices(tryLoading(load, this.#goodDisk, turn.byWatcher));
  }

  /** Serves what a load made, or as much of it as needn't wait for a removal. */
  async #settle(turn: Turn, attempt: Attempt): Promise<Outcome> {
    const { snapshot } = this;
    const { disk } = attempt;
    this.#latestDisk = disk;
    if (turn.byWatcher && this.#isClosed) return undefined;
    if (!turn.byWatcher || !this.#removals.holdsBack(disk, quietNeeded(attempt, this.#goodDisk, snapshot)))
      return this.#apply(turn, snapshotOf(attempt), attempt);
    const urgent = await runInSlices(this.#loader.loadUrgent(attempt, snapshot));
    return urgent && this.#apply(turn, urgent, { ...attempt, disk: this.#goodDisk });
  }

  async #apply(turn: Turn, next: Snapshot, attempt: Attempt): Promise<Outcome> {
    const previous = this.snapshot;
    const isSame = await runInSlices(next.servesAs(previous));
    const swap = (): Outcome => this.#swap(turn, next, attempt, isSame);
    // An approval is of the step from one revision to another, so it lapses if the first has been replaced.
    const late = (): void => this.#resume(turn, () => (this.snapshot === previous ? swap() : undefined));
    if (!isSame) await this.#patience.wait(offer(next, previous), "onBeforeReload", late);
    return turn.byWatcher && this.#isClosed ? undefined : swap();
  }

  #swap(
    { number }: Turn,
    next: Snapshot,
    { disk, sourceFailure, served }: Attempt,
    isSame: boolean,
  ): Outcome {
    const previous = this.snapshot;
    const paths = disk.changedSince(this.#goodDisk);
    // A snapshot that serves the same is swapped in too, because a new comment moves the lines that messages give.
    if (isSame) next.takeOver(previous);
    if (disk !== this.#goodDisk) this.#removals.clear();
    this.snapshot = next;
    this.#goodDisk = disk;
    this.#lastApplied = number;
    served?.();
    if (!sourceFailure) {
      this.lastError = undefined;
      this.events.emit("settled", paths);
    }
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
