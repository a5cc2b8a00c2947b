import { failure } from "../model/error.js";

const PATIENCE_MS = 30_000;

/** Waits for the user's own code, but not for ever. */
export class Patience {
  readonly #timers = new Set<NodeJS.Timeout>();
  readonly #ms: number;
  readonly #keepsAlive: boolean;

  constructor({ ms = PATIENCE_MS, keepsAlive = true }: { ms?: number; keepsAlive?: boolean } = {}) {
    this.#ms = ms;
    this.#keepsAlive = keepsAlive;
  }

  /** Rejects if `work` takes too long. Should it succeed after that, its result goes to `late`. */
  wait<T>(work: T | PromiseLike<T>, subject: string, late?: (result: T) => unknown): Promise<T> {
    const pending = Promise.resolve(work);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.#timers.delete(timer);
        const message = `${subject} gave no answer in ${this.#ms / 1000} s.`;
        reject(
          failure("INVALID_FEATURES", message, "Check what it is waiting for, and give that a timeout."),
        );
        pending.then(late).catch(() => {});
      }, this.#ms);
      if (!this.#keepsAlive) timer.unref();
      this.#timers.add(timer);
      void pending.then(resolve, reject).then(() => {
        clearTimeout(timer);
        this.#timers.delete(timer);
      });
    });
  }

  /** The waits that are under way no longer keep the process alive. */
  unref(): void {
    for (const timer of this.#timers) timer.unref();
  }
}
