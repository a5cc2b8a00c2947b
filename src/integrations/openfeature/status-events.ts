import { OpenFeatureEventEmitter, ProviderEvents } from "@openfeature/server-sdk";
import type { OptifoldError } from "../../model/error.js";

/**
 * The SDK takes a provider for ready each time that it is registered, and initializes it only for its first
 * domain. But it listens for `Stale` each time, so that is when a failure that still stands is told again.
 */
export class StatusEvents extends OpenFeatureEventEmitter {
  readonly #lastError: () => OptifoldError | undefined;
  #isStale = false;
  #isDue = false;

  constructor(lastError: () => OptifoldError | undefined) {
    super();
    this.#lastError = lastError;
  }

  override addHandler(...[event, handler]: Parameters<OpenFeatureEventEmitter["addHandler"]>): void {
    super.addHandler(event, handler);
    if (event === ProviderEvents.Stale) this.repeatFailure();
  }

  failed({ message }: OptifoldError): void {
    this.#isStale = true;
    this.emit(ProviderEvents.Stale, { message });
  }

  recovered(): void {
    if (this.#isStale) this.emit(ProviderEvents.Ready);
    this.#isStale = false;
  }

  /** The SDK sets `READY` one microtask after `initialize`, and `setProviderAndWait` returns later than two. */
  repeatFailure(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() =>
      queueMicrotask(() => {
        this.#isDue = false;
        const error = this.#lastError();
        if (error) this.failed(error);
      }),
    );
  }
}
