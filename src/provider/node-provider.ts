import { AsyncLocalStorage } from "node:async_hooks";
import { failure, type OptifoldError } from "../model/error.js";
import { kindOf } from "../model/json.js";
import { quote } from "../model/text.js";
import { BaseProvider } from "./base-provider.js";
import type { Events } from "./events.js";
import type { Reloader } from "./reloader.js";
import { PinnedSelection } from "./selection.js";
import type { ReloadEvent } from "./types.js";

/** The implementation of `Provider`, which documents it and gives it its types. */
export class NodeProvider extends BaseProvider {
  readonly #context = new AsyncLocalStorage<PinnedSelection | undefined>();
  readonly #reloader: Reloader;

  constructor(reloader: Reloader) {
    super(reloader);
    this.#reloader = reloader;
  }

  /** For our own integrations: `current()` without the cost of an error. */
  static inForce(provider: NodeProvider): PinnedSelection | undefined {
    return provider.#context.getStore();
  }

  /** For our own integrations, which also need the events that aren't public. */
  static eventsOf(provider: NodeProvider): Events {
    return provider.#reloader.events;
  }

  run<T>(selection: PinnedSelection | readonly string[], fn: () => T): T {
    if (typeof fn !== "function")
      throw failure("INVALID_SETTINGS", `run() takes a function, not ${kindOf(fn)}.`);
    if (PinnedSelection.isFrom(selection, this.#reloader.snapshot)) return this.#context.run(selection, fn);
    if (Array.isArray(selection)) return this.#context.run(this.select(selection), fn);
    throw failure(
      "INVALID_SETTINGS",
      "run() takes a list of feature names, or a selection from this same provider.",
    );
  }

  current(): PinnedSelection {
    const selection = this.#context.getStore();
    if (selection) return selection;
    const hint = "Call it inside provider.run(), or in a handler behind the featureContext middleware.";
    throw failure("NO_CONTEXT", "No selection is in force.", hint);
  }

  reload(): Promise<ReloadEvent | undefined> {
    // Listeners, and the watchers that a reload opens, would otherwise keep the caller's selection.
    return this.#context.run(undefined, () => this.#reloader.reload());
  }

  on(
    event: "reload" | "reloadError",
    listener: (payload: ReloadEvent | OptifoldError) => unknown,
  ): () => void {
    if (event === "reload" || event === "reloadError") return this.#reloader.events.on(event, listener);
    throw failure(
      "INVALID_SETTINGS",
      `There is no event ${quote(String(event))}.`,
      'Use "reload" or "reloadError".',
    );
  }

  close(): Promise<void> {
    return this.#reloader.close();
  }
}
