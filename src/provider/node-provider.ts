import { AsyncLocalStorage } from "node:async_hooks";
import { failure } from "../model/error.js";
import { kindOf } from "../model/json.js";
import { BaseProvider } from "./base-provider.js";
import type { Loader } from "./loader.js";
import { PinnedSelection } from "./selection.js";

/** The implementation of `Provider`, which documents it and gives it its types. */
export class NodeProvider extends BaseProvider {
  readonly #context = new AsyncLocalStorage<PinnedSelection>();
  readonly #loader: Loader;

  constructor(loader: Loader) {
    super(loader);
    this.#loader = loader;
  }

  run<T>(selection: PinnedSelection | readonly string[], fn: () => T): T {
    if (typeof fn !== "function")
      throw failure("INVALID_SETTINGS", `run() takes a function, not ${kindOf(fn)}.`);
    if (PinnedSelection.isFrom(selection, this.#loader.snapshot)) return this.#context.run(selection, fn);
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
}
