import { failure, OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { placeOf, type Target, webUrl } from "./options.js";

const MOST_BYTES = 64 * 2 ** 20;
const MOST_REDIRECTS = 10;
const REDIRECTS: readonly number[] = [301, 302, 303, 307, 308];
/** A mistaken Retry-After mustn't keep a kill away for days. */
const LONGEST_PAUSE_MS = 3_600_000;

export interface Download {
  readonly text: string;
  readonly etag: string | null;
  /** Where the redirects ended. The ETag means nothing anywhere else. */
  readonly place: string;
}

function unreadable({ url }: Target, reason: string, hint: string): OptifoldError {
  return failure("INVALID_FEATURES", `The URL ${quote(placeOf(url))} can't be read: ${reason}.`, hint);
}

function hintFor(status: number): string {
  if (status === 401 || status === 403) return "Check the token in its headers, or the URL's signature.";
  return status === 404
    ? "Check the URL, and upload what `optifold bundle` writes."
    : "Check that the server is up, and serves the bundle there.";
}

/** Retry-After is a number of seconds, or a date by the server's own clock. */
function pauseOf(headers: Headers): number {
  const text = headers.get("retry-after") ?? "";
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  const ms = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - now;
  return Math.min(ms || 0, LONGEST_PAUSE_MS);
}

/** It counts the bytes as they are unpacked, since Content-Length may be absent or that of a compressed body. */
async function textOf(response: Response, target: Target): Promise<string> {
  const tooLarge = (): OptifoldError =>
    unreadable(target, "its body is over 64 MiB", "Check that it is a bundle, and make it smaller.");
  if (Number(response.headers.get("content-length")) > MOST_BYTES) throw tooLarge();
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of response.body ?? []) {
    bytes += chunk.length;
    if (bytes > MOST_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return new Blob(chunks).text();
}

/** Redirects are followed here, because `fetch` takes all headers but a few along to another origin. */
async function follow(
  target: Target,
  last: Download | undefined,
  signal: AbortSignal,
  pause: (ms: number) => void,
): Promise<Download> {
  // Without "no-cache", fetch adds headers to a conditional request for which some servers never answer 304.
  const settings = { redirect: "manual", cache: "no-cache", signal } as const;
  let { url } = target;
  let hasLeft = false;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    hasLeft ||= url.origin !== target.url.origin;
    const place = placeOf(url);
    const headers = new Headers(hasLeft ? undefined : target.headers);
    const etag = last?.place === place && last.etag;
    if (etag) headers.set("if-none-match", etag);
    const response = await fetch(place + url.search, { ...settings, headers });
    const { status } = response;
    if (status === 304 && etag) return last;
    if (status === 200)
      return { text: await textOf(response, target), etag: response.headers.get("etag"), place };
    if (!REDIRECTS.includes(status)) {
      pause(pauseOf(response.headers));
      throw unreadable(target, `the server answered ${status}`, hintFor(status));
    }
    await response.body?.cancel();
    const next = response.headers.has("location") && webUrl(response.headers.get("location"), url);
    if (!next || (url.protocol === "https:" && next.protocol === "http:")) {
      const reason = next ? "it redirects from https: to http:" : "it redirects to no http: or https: URL";
      throw unreadable(target, reason, "Mend the redirect, or give the bundle's own URL.");
    }
    url = next;
  }
  throw unreadable(target, `it redirects over ${MOST_REDIRECTS} times`, "Give the bundle's own URL.");
}

/** Only the code of the platform's error is passed on, since the rest may hold the whole URL or a header. */
function reasonOf(error: unknown): string {
  const code = (error as { cause?: { code?: unknown } } | undefined)?.cause?.code;
  return typeof code === "string" && /^\w+$/.test(code)
    ? `the request failed with ${code}`
    : "the request failed";
}

/** Gives `last` itself if the server says that it still holds. `pause` is told how long the server wants to be left alone. */
export async function download(
  target: Target,
  last: Download | undefined,
  signal: AbortSignal | undefined,
  pause: (ms: number) => void,
): Promise<Download> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  // Node.js never ends the reading of a body that is aborted while it is being unpacked.
  const aborted = new Promise<never>((_, reject) => controller.signal.addEventListener("abort", reject));
  const timer = setTimeout(abort, target.timeoutMs).unref();
  signal?.addEventListener("abort", abort);
  if (signal?.aborted) abort();
  try {
    return await Promise.race([follow(target, last, controller.signal, pause), aborted]);
  } catch (error) {
    if (error instanceof OptifoldError) throw error;
    if (signal?.aborted)
      throw unreadable(target, "the provider was closed", "Await reload() before close().");
    throw controller.signal.aborted
      ? unreadable(
          target,
          `it took over ${target.timeoutMs / 1000} s`,
          "Check the server, or raise timeoutMs.",
        )
      : unreadable(target, reasonOf(error), "Check that the server is up, and the URL's host and port.");
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
    // A body that wasn't read would hold its connection.
    controller.abort();
  }
}
