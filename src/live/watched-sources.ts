import { asOurs, harmlessly, type OptifoldError } from "../model/error.js";
import { backoff } from "../sources/backoff.js";
import type { Report, Source } from "../sources/source.js";
import type { Patience } from "./patience.js";

/** The sources that are being watched. */
export class WatchedSources {
  readonly #stops: (() => unknown)[] = [];
  #isClosed = false;

  constructor(readonly patience: Patience) {}

  async watch(sources: readonly Source[], changed: () => void, report: Report): Promise<void> {
    for (const source of sources) {
      try {
        if (!source.watch) continue;
        const stop = Reflect.apply(source.watch, source, [changed, report]);
        // A watch() that answers late has already counted as failed, so it is stopped at once.
        this.#stops.push(await this.patience.wait(stop, "Its watch()", harmlessly));
      } catch (cause) {
        throw asOurs(cause, "The source can't be watched");
      }
    }
  }

  /** For a start that must not depend on a source: it waits for none, and tries each again until it is watched. */
  watchInBackground(sources: readonly Source[], changed: () => void, report: Report): void {
    const attempt = async (source: Source, failures: number): Promise<void> => {
      if (this.#isClosed) return;
      let isLate = failures > 0;
      setImmediate(() => {
        isLate = true;
      });
      try {
        await this.watch([source], changed, report);
        if (this.#isClosed) await this.close();
        // The first load didn't wait, so a change may have come in between.
        else if (isLate) changed();
      } catch (error) {
        if (failures === 0) report(error as OptifoldError);
        setTimeout(attempt, backoff(1000, failures, 30_000), source, failures + 1).unref();
      }
    };
    for (const source of sources) void attempt(source, 0);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const stopping = Promise.all(this.#stops.splice(0).map(harmlessly));
    await harmlessly(() => this.patience.wait(stopping, "A source"));
  }
}
