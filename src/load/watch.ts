import { type FSWatcher, watch } from "node:fs";
import type { Disk } from "./disk.js";

export interface WatchSettings {
  readonly debounceMs: number;
  /** Look at every file this often, in place of listening for events. */
  readonly pollMs: number | undefined;
  readonly keepsAlive: boolean;
}

/** No event comes when a link above the root is swapped, or a missing root appears. */
const ANCHOR_POLL_MS = 500;

/**
 * Tells when the disk is no longer as a load saw it. Events and polls only prompt a look: what counts is the
 * comparison, so that no kind of change depends on how a platform reports it.
 */
export class DiskWatcher {
  readonly #settings: WatchSettings;
  readonly #changed: () => void;
  readonly #poll: NodeJS.Timeout;
  #disk: Disk | undefined;
  #watchers: FSWatcher[] = [];
  /** Whether every directory has a working watcher. The poll then needs to cover only the anchors. */
  #trustsEvents = false;
  #look: NodeJS.Timeout | undefined;
  #lookBy = 0;

  constructor(settings: WatchSettings, changed: () => void) {
    this.#settings = settings;
    this.#changed = changed;
    this.#poll = setInterval(() => {
      const disk = this.#disk;
      if (!this.#look && disk?.isStale(this.#trustsEvents ? disk.anchors : undefined)) this.#lookSoon();
    }, settings.pollMs ?? ANCHOR_POLL_MS);
    if (!settings.keepsAlive) this.#poll.unref();
  }

  /** Watches what the latest load saw, whether or not that load succeeded. */
  follow(disk: Disk): void {
    if (disk === this.#disk) {
      // A source failed before the disk was read. Looking again at once would hammer it, so the poll does.
      this.#trustsEvents = false;
      return;
    }
    this.#disk = disk;
    // A watcher stays with the directory that it was opened on, which may have been replaced since.
    const earlier = this.#watchers.splice(0);
    this.#trustsEvents =
      this.#settings.pollMs === undefined && [...disk.directories].every((path) => this.#listen(path));
    for (const watcher of earlier) watcher.close();
    // Something may have changed after the load and before the watchers.
    this.#lookSoon();
  }

  close(): void {
    this.#disk = undefined;
    clearInterval(this.#poll);
    clearTimeout(this.#look);
    for (const watcher of this.#watchers.splice(0)) watcher.close();
  }

  /** It fails where the system has run out of watchers, and the poll then covers every file. */
  #listen(directory: string): boolean {
    try {
      const watcher = watch(directory, { persistent: false }, () => this.#lookSoon());
      this.#watchers.push(
        watcher.on("error", () => {
          this.#trustsEvents = false;
        }),
      );
      return true;
    } catch {
      return false;
    }
  }

  /** Waits for a pause in the events, but not for ever: a busy log file may share the directory. */
  #lookSoon(): void {
    const { debounceMs } = this.#settings;
    if (!this.#look) this.#lookBy = performance.now() + Math.max(1000, 10 * debounceMs);
    clearTimeout(this.#look);
    const look = (): void => {
      this.#look = undefined;
      if (this.#disk?.isUnsettled || this.#disk?.isStale()) this.#changed();
    };
    this.#look = setTimeout(
      look,
      Math.max(0, Math.min(debounceMs, this.#lookBy - performance.now())),
    ).unref();
  }
}
