import { asOurs, harmlessly } from "../model/error.js";
import type { Report, Source } from "../sources/source.js";
import type { Patience } from "./patience.js";

/** The sources that are being watched. */
export class WatchedSources {
  readonly #stops: (() => unknown)[] = [];

  constructor(readonly patience: Patience) {}

  async watch(sources: readonly Source[], changed: () => void, report: Report): Promise<void> {
    for (const source of sources) {
      try {
        // One that answers late has already failed the start, so it is stopped at once.
        if (source.watch)
          this.#stops.push(
            await this.patience.wait(
              Reflect.apply(source.watch, source, [changed, report]),
              "Its watch()",
              harmlessly,
            ),
          );
      } catch (cause) {
        throw asOurs(cause, "The source can't be watched");
      }
    }
  }

  async close(): Promise<void> {
    const stopping = Promise.all(this.#stops.splice(0).map(harmlessly));
    await harmlessly(() => this.patience.wait(stopping, "A source"));
  }
}
