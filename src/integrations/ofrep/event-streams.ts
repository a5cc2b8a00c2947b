import type { Snapshot } from "../../provider/snapshot.js";
import { Refusal, type Reply } from "./replies.js";

const MOST_STREAMS = 5000;
/** Proxies commonly close a connection that is silent for 30 s or more. */
const HEARTBEAT_MS = 15_000;
/** A client with this many messages unread has stopped listening. */
const MOST_UNREAD = 64;

const REFETCH = 'event: message\ndata: {"type":"refetchEvaluation"}\n';
const HEADERS = {
  "content-type": "text/event-stream",
  "cache-control": "no-store, no-transform",
  "x-accel-buffering": "no",
};
const FULL = new Refusal(429, "GENERAL", "Too many event streams are open.", { "retry-after": "30" });

/** What streams need of a provider. */
export interface Changing {
  snapshot(): Snapshot;
  /** Returns a function that removes the listener. A core provider never reloads, and so has none. */
  readonly onReload: ((listener: () => void) => () => void) | undefined;
}

/** An `id` that changes whenever flags may have, alike on every server, and the wait until the next date. */
function stateOf({ revision, catalog }: Snapshot, now: number): { id: string; wait: number } {
  const { instants } = catalog.deciders;
  const passed = instants.findLastIndex((instant) => instant <= now) + 1;
  return { id: `${revision}-${passed}`, wait: (instants[passed] ?? Number.POSITIVE_INFINITY) - now };
}

/** The address of the stream that follows on from an answer, so that no change between the two is missed. */
export function streamAfter(path: string, snapshot: Snapshot, now: number): string {
  return `${path}?since=${stateOf(snapshot, now).id}`;
}

/** The streams that tell browsers to fetch their flags again. With none open, it holds no timer or listener. */
export class EventStreams {
  /** For each open stream, the function that ends it. */
  readonly #open = new Set<() => void>();
  readonly #encoder = new TextEncoder();

  constructor(readonly source: Changing) {}

  open(request: Request): Reply {
    if (this.#open.size >= MOST_STREAMS) return FULL.reply();
    let release: () => void;
    const body = new ReadableStream<Uint8Array>({
      start: (controller) => {
        release = this.#feed(controller, request);
      },
      cancel: () => release(),
    });
    return { status: 200, body, headers: HEADERS };
  }

  endAll(): void {
    for (const end of this.#open) end();
  }

  /** Each stream has its own timer, since workerd lets no request write to the stream of another. */
  #feed(
    controller: ReadableStreamDefaultController<Uint8Array>,
    { headers, signal, url }: Request,
  ): () => void {
    let timer: ReturnType<typeof setTimeout> | undefined;
    // A browser that reconnects says what it last heard, and so learns of a change that it missed.
    let heard = headers.get("last-event-id") ?? new URL(url).searchParams.get("since");
    const release = (): void => {
      this.#open.delete(end);
      clearTimeout(timer);
      stopListening?.();
      signal.removeEventListener("abort", end);
    };
    const end = (): void => {
      release();
      controller.close();
    };
    const send = (hasReloaded: boolean): void => {
      const { id, wait } = stateOf(this.source.snapshot(), Date.now());
      const isNews = hasReloaded || (heard !== null && heard !== id);
      const text = isNews ? `${REFETCH}id: ${id}\n\n` : heard === id ? ":\n\n" : `id: ${id}\n\n`;
      heard = id;
      controller.enqueue(this.#encoder.encode(text));
      clearTimeout(timer);
      timer = setTimeout(send, Math.min(wait, HEARTBEAT_MS), false);
      timer.unref?.();
      if ((controller.desiredSize ?? 0) < -MOST_UNREAD) end();
    };
    const stopListening = this.source.onReload?.(() => {
      if (this.#open.has(end)) send(true);
    });
    this.#open.add(end);
    signal.addEventListener("abort", end);
    send(false);
    if (signal.aborted) end();
    return release;
  }
}
