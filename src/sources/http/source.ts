import { quote } from "../../model/text.js";
import { backoff } from "../backoff.js";
import { parseBundle } from "../bundle.js";
import { hashOf } from "../revision.js";
import { abortable, type Source } from "../source.js";
import { type Download, download } from "./download.js";
import { type HttpOptions, placeOf, targetOf } from "./options.js";

const LONGEST_BACKOFF_MS = 60_000;
/** How long a poll's answer may wait for the load that it prompts. */
const FRESH_MS = 1000;

/**
 * A source that reads a bundle from a static host or a CDN. Under the `watch` setting it polls every `pollMs`
 * (10 s by default).
 *
 * @example
 * const provider = await loadProvider(httpSource({ url: "https://cdn.example.com/bundle.json" }), { watch: true });
 */
export function httpSource(options: HttpOptions): Source {
  const target = targetOf(options);
  const place = placeOf(target.url);
  let last: Download | undefined;
  let failures = 0;
  let lastFailure: unknown;
  let pausedUntil = 0;
  /** What the latest load gave, unless it failed. */
  let loaded: string | undefined;
  let polled: { readonly answer: Promise<string>; readonly until: number } | undefined;

  const ask = async (signal: AbortSignal | undefined): Promise<string> => {
    if (performance.now() < pausedUntil) throw lastFailure;
    try {
      last = await download(target, last, signal, (ms) => {
        pausedUntil = performance.now() + ms;
      });
      failures = 0;
      return last.text;
    } catch (error) {
      failures++;
      lastFailure = error;
      throw error;
    }
  };

  return {
    // A query may choose the bundle, so it counts. It may hold a signature too, so it isn't shown.
    id: target.url.search ? `${place}#${hashOf(target.url.search)}` : place,
    load: abortable(async (signal) => {
      const answer = polled && performance.now() < polled.until ? polled.answer : ask(signal);
      polled = loaded = undefined;
      loaded = await answer;
      return parseBundle(loaded, `the URL ${quote(place)}`);
    }),
    watch(changed) {
      let timer: NodeJS.Timeout | undefined;
      let controller: AbortController | undefined;
      let seen: string | undefined;
      let isStopped = false;
      const wait = (): void => {
        const pause = Math.max(0, pausedUntil - performance.now());
        timer = setTimeout(look, pause + backoff(target.pollMs, pause ? 0 : failures, LONGEST_BACKOFF_MS));
      };
      const look = async (): Promise<void> => {
        controller = new AbortController();
        const answer = ask(controller.signal);
        const text = await answer.catch(() => undefined);
        if (isStopped) return;
        // Providers may share a source, so another's load doesn't show that this one is up to date.
        const isNews = text === undefined || text !== seen || text !== loaded;
        seen = text;
        wait();
        if (!isNews) return;
        polled = { answer, until: performance.now() + FRESH_MS };
        changed();
      };
      wait();
      return () => {
        isStopped = true;
        clearTimeout(timer);
        controller?.abort();
      };
    },
  };
}
