const PROTOCOL = "/ofrep/v1/";
const FLAGS = "evaluate/flags";
const EVENTS = "events";

export type Route =
  | { readonly kind: "flag"; readonly method: "POST"; readonly key: string }
  | { readonly kind: "flags"; readonly method: "POST"; readonly key?: undefined; readonly eventsPath: string }
  | { readonly kind: "events" | "health"; readonly method: "GET"; readonly key?: undefined };

/** Some clients don't encode a key, so a `%` may be just that. */
function decoded(key: string): string {
  try {
    return key.includes("%") ? decodeURIComponent(key) : key;
  } catch {
    return key;
  }
}

/** Goes by the end of the path, so that the handler can be mounted under any prefix. `new URL` would be slower. */
export function routeOf(url: string): Route | undefined {
  const query = url.indexOf("?");
  const path = url.slice(url.indexOf("/", url.indexOf("//") + 2), query < 0 ? undefined : query);
  const start = path.indexOf(PROTOCOL);
  if (start < 0) return path.endsWith("/healthz") ? { kind: "health", method: "GET" } : undefined;
  const rest = path.slice(start + PROTOCOL.length);
  if (rest.startsWith(`${FLAGS}/`))
    return { kind: "flag", method: "POST", key: decoded(rest.slice(FLAGS.length + 1)) };
  if (rest === FLAGS)
    return { kind: "flags", method: "POST", eventsPath: path.slice(0, start) + PROTOCOL + EVENTS };
  return rest === EVENTS ? { kind: "events", method: "GET" } : undefined;
}
