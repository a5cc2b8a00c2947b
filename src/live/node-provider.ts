import { AsyncLocalStorage } from "node:async_hooks";
import { failure, type OptifoldError, type Problem } from "../model/error.js";
import { kindOf } from "../model/json.js";
import { quote } from "../model/text.js";
import { INTERNALS } from "../provider/internals.js";
import { BaseProvider, type CoreProvider } from "../provider/provider.js";
import { PinnedSelection, type Selection } from "../provider/selection.js";
import type { FeatureTypes, NamesOf, Untyped } from "../provider/type-inference.js";
import type { Schemas } from "../read/schemas.js";
import type { Events, ReloadEvent } from "./events.js";
import type { Reloader } from "./reloader.js";

export interface Provider<F extends FeatureTypes = Untyped, S = Schemas> extends CoreProvider<F, S> {
  /**
   * Calls `fn` with a selection in force, for all that it calls or awaits.
   *
   * @example
   * await provider.run(["A"], () => handle(job));
   */
  run<T, const N extends readonly string[]>(selection: Selection<F, S> | NamesOf<F, N>, fn: () => T): T;
  /** The selection in force. Outside `run` and the middleware it throws `NO_CONTEXT`. */
  current(): Selection<F, S>;
  /** Loads everything again. It gives `undefined` if nothing changed; if it rejects, the last good revision serves on. */
  reload(): Promise<ReloadEvent | undefined>;
  /**
   * Adds a listener, and returns a function that removes it. What a listener throws is dropped.
   *
   * @example
   * provider.on("reloadError", (error) => log.error(error.message));
   */
  on(event: "reloadError", listener: (error: OptifoldError) => unknown): () => void;
  on(event: "reload", listener: (event: ReloadEvent) => unknown): () => void;
  /** Stops watching, so that the process can end, and waits for the `lastGood` file to be written. Reads go on working. */
  close(): Promise<void>;
  typed<T extends FeatureTypes>(): Provider<T, S>;
  // The compiler is lenient about `T` only in overloads, and a typed provider must pass for a `CoreProvider`.
  typed<T extends FeatureTypes>(): Provider<T, S>;
}

interface Internals {
  /** `current()` without the cost of an error. */
  readonly inForce: PinnedSelection | undefined;
  /** It has the events that aren't public too. */
  readonly events: Events;
  /** Why the latest reload failed, until one succeeds. */
  readonly lastError: OptifoldError | undefined;
}

/** The implementation of `Provider`, which documents it and gives it its types. */
export class NodeProvider extends BaseProvider {
  readonly #context = new AsyncLocalStorage<PinnedSelection | undefined>();
  readonly #reloader: Reloader;

  constructor(reloader: Reloader) {
    super(reloader);
    this.#reloader = reloader;
  }

  get [INTERNALS](): Internals {
    const { events, lastError } = this.#reloader;
    return { inForce: this.#context.getStore(), events, lastError };
  }

  override get warnings(): readonly Problem[] {
    return this.#reloader.warnings;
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
