import type { Reply } from "./replies.js";

/** The time that this takes depends on the length of what was given, and not on how much of it is right. */
function isSameInConstantTime(given: string, expected: string): boolean {
  let difference = given.length ^ expected.length;
  for (let index = 0; index < given.length; index++)
    difference |= given.charCodeAt(index) ^ expected.charCodeAt(index % expected.length);
  return difference === 0;
}

export function hasToken({ headers }: Request, token: string): boolean {
  const bearer = /^bearer +(.*)/i.exec(headers.get("authorization") ?? "")?.[1] ?? "";
  return isSameInConstantTime(bearer, token) || isSameInConstantTime(headers.get("x-api-key") ?? "", token);
}

/** A browser names the origin of every POST, even of one to the page's own server. */
function isOwnOrigin({ headers, url }: Request, origin: string): boolean {
  // A proxy may have changed the scheme and the host, so the browser's own word comes first.
  const site = headers.get("sec-fetch-site");
  if (site !== null) return site === "same-origin";
  return origin.replace(/^https?:\/\//, "") === (headers.get("host") ?? new URL(url).host);
}

/** The CORS headers of the answer to a request, or `"foreign"` if its origin isn't allowed. */
export function corsFor(
  request: Request,
  origins: ReadonlySet<string>,
): Reply["headers"] | "foreign" | undefined {
  const origin = request.headers.get("origin");
  if (origin === null) return undefined;
  if (!origins.has(origin) && !origins.has("*")) return isOwnOrigin(request, origin) ? undefined : "foreign";
  return {
    "access-control-allow-origin": origins.has("*") ? "*" : origin,
    "access-control-expose-headers": "ETag, Retry-After",
    vary: "Origin",
  };
}

export function preflight({ headers }: Request): Reply {
  // The app's `constraints` and `features` may read headers of their own.
  const asked = headers.get("access-control-request-headers");
  return {
    status: 204,
    body: null,
    headers: {
      "access-control-allow-methods": "GET, POST",
      "access-control-allow-headers": asked || "Content-Type, If-None-Match, Authorization, X-API-Key",
      "access-control-max-age": "7200",
    },
  };
}
