import { AsyncResource } from "node:async_hooks";
import type { EventEmitter } from "node:events";
import type { ServerResponse } from "node:http";
import type { Provider } from "../../live/node-provider.js";
import { isObject } from "../../model/arguments.js";
import type { Selection } from "../../provider/selection.js";
import type { AnyNodeProvider } from "../adapter-types.js";
import type { RequestFeatures } from "./request-features.js";

const CONTEXT = Symbol("optifold context");

type Stream = EventEmitter & { [CONTEXT]?: AsyncResource };

/**
 * Calls `next` with a selection in force, also for the listeners of a request's streams. Their events come
 * from the socket's context, so a body parser would otherwise resume without the selection, and the listeners
 * of a pipelined response with that of the request before it.
 */
export function runRequest<T>(
  provider: AnyNodeProvider,
  selection: Selection,
  streams: readonly Stream[],
  next: () => T,
): T {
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
  stream.emit = (...event) =>
    // Most of a request's events have no listener, and entering the context costs more than they do.
    stream.listenerCount(event[0]) === 0
      ? emit.apply(stream, event)
      : (stream[CONTEXT] as AsyncResource).runInAsyncScope(emit, stream, ...event);
}

/** Adds to `Vary` only as the head is sent, because until then a handler or an error page may replace it. */
export function varyOnSend(response: ServerResponse, features: Pick<RequestFeatures<never>, "vary">): void {
  const { writeHead } = response;
  const mend = (name: unknown, value: unknown): unknown =>
    String(name).toLowerCase() === "vary" ? features.vary(value) : value;
  // Headers given to writeHead replace those that were set. They are an object, or names and values in turn.
  const mendAll = (headers: unknown): unknown => {
    if (Array.isArray(headers))
      return headers.map((each, at) => (at % 2 ? mend(headers[at - 1], each) : each));
    if (!isObject(headers)) return headers;
    return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, mend(name, value)]));
  };
  response.writeHead = (...args: unknown[]) => {
    response.setHeader("Vary", features.vary(response.getHeader("Vary")));
    return Reflect.apply(writeHead, response, args.map(mendAll));
  };
}
