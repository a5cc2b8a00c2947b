import type { Changes } from "../catalog/changes.js";
import { failure, harmlessly, type OptifoldError } from "../model/error.js";
import { kindOf } from "../model/json.js";

export interface ReloadEvent extends Changes {
  /** The same as `previousRevision` if only an outside value changed. */
  readonly revision: string;
  readonly previousRevision: string;
}

interface Payloads {
  readonly reload: ReloadEvent;
  readonly reloadError: OptifoldError;
  /** Not public. It follows every reload that succeeds, with the files whose text changed, if any did. */
  readonly settled: readonly string[];
}

export function checkListener(listener: unknown): void {
  if (typeof listener === "function") return;
  throw failure("INVALID_SETTINGS", `A listener must be a function, not ${kindOf(listener)}.`);
}

/** Unlike Node's emitter, it isn't stopped by a listener that throws or rejects. */
export class Events {
  readonly #listeners = new Set<{ readonly event: string; readonly listener: (payload: never) => unknown }>();

  on<E extends keyof Payloads>(event: E, listener: (payload: Payloads[E]) => unknown): () => void {
    checkListener(listener);
    const entry = { event, listener };
    this.#listeners.add(entry);
    return () => void this.#listeners.delete(entry);
  }

  emit<E extends keyof Payloads>(event: E, payload: Payloads[E]): void {
    for (const entry of [...this.#listeners]) {
      if (entry.event === event) void harmlessly(() => entry.listener(payload as never));
    }
  }
}
