import { checkSettings, type Rules, wholeNumber } from "../../model/arguments.js";
import { isRecord } from "../../model/json.js";

export interface HttpOptions {
  /** Where the bundle is. A user and password in it are sent as Basic authentication. */
  readonly url: string | URL;
  /** Sent to the origin of `url`, and to no other. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** How often to ask under the `watch` setting. By default 10 s. */
  readonly pollMs?: number | undefined;
  /** How long one download may take, with its redirects. By default 10 s. */
  readonly timeoutMs?: number | undefined;
}

/** Options that have been checked and copied. `url` has no user or password. */
export interface Target {
  readonly url: URL;
  readonly headers: Headers;
  readonly pollMs: number;
  readonly timeoutMs: number;
}

export function webUrl(text: unknown, base?: URL): URL | undefined {
  const url = URL.canParse(String(text), base?.href) ? new URL(String(text), base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

/** All of a URL that may be shown, since a query can hold a signature. */
export function placeOf({ origin, pathname }: URL): string {
  return origin + pathname;
}

function areHeaders(value: unknown): boolean {
  if (!isRecord(value) || !Object.values(value).every((each) => typeof each === "string")) return false;
  try {
    return Boolean(new Headers(value as Record<string, string>));
  } catch {
    // The platform's message would quote the value.
    return false;
  }
}

const RULES: Rules = Object.freeze({
  url: { wanted: "an http: or https: URL", required: true, test: (value) => webUrl(value) !== undefined },
  headers: { wanted: "a plain object of header names, each with one line of text", test: areHeaders },
  pollMs: wholeNumber(1),
  timeoutMs: wholeNumber(1),
});

/** A URL's user and password are ASCII, with other bytes escaped. */
function basicAuthentication({ username, password }: URL): string {
  const byte = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return `Basic ${btoa(`${username}:${password}`.replace(/%([\da-f]{2})/gi, byte))}`;
}

export function targetOf(options: HttpOptions): Target {
  checkSettings(options, RULES);
  const { pollMs = 10_000, timeoutMs = 10_000 } = options;
  const url = new URL(options.url);
  const headers = new Headers(options.headers);
  if ((url.username || url.password) && !headers.has("authorization"))
    headers.set("authorization", basicAuthentication(url));
  return { url: new URL(placeOf(url) + url.search), headers, pollMs, timeoutMs };
}
