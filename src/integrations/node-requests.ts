import { AsyncResource } from "node:async_hooks";
import type { EventEmitter } from "node:events";
import type { Provider, Selection } from "../provider/api.js";
import type { AnyProvider } from "./request-features.js";

/** The part of a provider that an adapter for Node.js takes, whatever its types. */
export type AnyNodeProvider = AnyProvider & Pick<Provider, "close">;

const CONTEXT = Symbol("optifold context");

type Stream = EventEmitter & { [CONTEXT]?: AsyncResource };

/**
 * Calls `next` with a selection in force, also for the listeners of a request's streams. Their events come
 * from the socket's context, so a body parser or an upload would otherwise resume without the selection.
 */
export function runRequest<T>(
  provider: AnyNodeProvider,
  selection: Selection,
  streams: readonly Stream[],
  next: () => T,
): T {
  if (streams.length === 0) return (provider as Provider).run(selection, next);
  return (provider as Provider).run(selection, () => {
    const context = new AsyncResource("optifold");
    for (const stream of streams) {
      // A stream is wrapped once, so that of two middlewares the later one wins.
      if (!stream[CONTEXT]) wrap(stream);
      stream[CONTEXT] = context;
    }
    return next();
  });
}

function wrap(stream: Stream): void {
  const { emit } = stream;
  stream.emit = (...event) => (stream[CONTEXT] as AsyncResource).runInAsyncScope(emit, stream, ...event);
}

/** Calls back at once if the result is in hand, which spares a synchronous request its promises. */
export function whenSettled<T>(
  attempt: () => T | Promise<T>,
  succeed: (result: T) => void,
  fail: (error: Error) => void,
): void {
  // A framework would take a falsy error for success, and go on without a selection.
  const failWith = (error: unknown): void =>
    fail(error instanceof Error ? error : new Error(String(error), { cause: error }));
  let result: T | Promise<T>;
  try {
    result = attempt();
  } catch (error) {
    failWith(error);
    return;
  }
  if (result instanceof Promise) result.then(succeed, failWith);
  else succeed(result);
}
