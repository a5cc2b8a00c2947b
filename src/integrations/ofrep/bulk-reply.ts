import { JSON_HEADERS, type Reply } from "./replies.js";

async function etagOf(text: string): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  const digits = Array.from(new Uint8Array(hash, 0, 16), (byte) => byte.toString(16).padStart(2, "0"));
  return `"${digits.join("")}"`;
}

/** `flags` is a JSON array. The ETag is its hash and not the revision, as a client keeps one when its context changes. */
export async function bulkReply(
  request: Request,
  flags: string,
  version: string,
  requestUri: string,
): Promise<Reply> {
  const etag = await etagOf(flags);
  // A proxy that compresses marks the tag as weak, and a client may send several.
  if (request.headers.get("if-none-match")?.includes(etag))
    return { status: 304, body: null, headers: { etag } };
  const streams = JSON.stringify([{ type: "sse", endpoint: { requestUri } }]);
  const body = `{"flags":${flags},"metadata":{"version":"${version}"},"eventStreams":${streams}}`;
  return { status: 200, body, headers: { ...JSON_HEADERS, etag } };
}
