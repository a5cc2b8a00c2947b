import { isRecord } from "../../model/json.js";
import { LIMITS, pastLimit } from "../../model/limits.js";
import { Refusal } from "./replies.js";

const MOST_BYTES = 64 * 1024;
const BODY_MS = 3000;

const TOO_LARGE = new Refusal(413, "GENERAL", "The body is over 64 KiB.");
const TOO_SLOW = new Refusal(408, "GENERAL", `The body didn't arrive within ${BODY_MS / 1000} s.`);
const UNREADABLE = new Refusal(
  400,
  "GENERAL",
  "The body couldn't be read. It was cut off, or the server read it before the handler did.",
);
const NOT_JSON = new Refusal(400, "PARSE_ERROR", 'The body must be JSON, such as {"context":{}}.');
const NO_CONTEXT = new Refusal(
  400,
  "INVALID_CONTEXT",
  'The body must be an object whose "context" is an object.',
);
const UNWRAPPED = new Refusal(
  400,
  "INVALID_CONTEXT",
  'The body has no "context". Put its keys inside one, as in {"context":{"targetingKey":"ada"}}.',
);
const TOO_DEEP = new Refusal(400, "INVALID_CONTEXT", pastLimit("The context", "nesting"));

async function textInPieces(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<string | Refusal> {
  const decoder = new TextDecoder();
  let text = "";
  let bytes = 0;
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    bytes += piece.value.length;
    if (bytes > MOST_BYTES) return TOO_LARGE;
    text += decoder.decode(piece.value, { stream: true });
  }
  return text + decoder.decode();
}

/** The rest of a refused body is left to the server: to cancel it would close the socket before the answer. */
async function textOf(request: Request): Promise<string | Refusal> {
  const length = request.headers.get("content-length");
  if (Number(length) > MOST_BYTES) return TOO_LARGE;
  // HTTP holds a body to its declared length, and servers have a much faster way to read one whole.
  if (!length || request.headers.has("transfer-encoding"))
    return request.body ? textInPieces(request.body.getReader()) : "";
  const text = await request.text();
  return text.length > MOST_BYTES ? TOO_LARGE : text;
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => isDeeperThan(levels - 1, child));
}

function contextIn(text: string): Record<string, unknown> | Refusal {
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    return NOT_JSON;
  }
  if (!isRecord(body)) return NO_CONTEXT;
  // Clients send {} when they have no context. Any other keys were meant as one, and to ignore them gives wrong values.
  if (body.context === undefined && Object.keys(body).length > 0) return UNWRAPPED;
  const { context = {} } = body;
  if (!isRecord(context)) return NO_CONTEXT;
  // Each level takes two characters, so a short text needs no look.
  return text.length > 2 * LIMITS.nesting && isDeeperThan(LIMITS.nesting, context) ? TOO_DEEP : context;
}

/** The evaluation context in a request's body, within limits of size, depth and time. */
export function contextOf(request: Request): Promise<Record<string, unknown> | Refusal> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, BODY_MS, TOO_SLOW);
    const settle = (text: string | Refusal): void => {
      clearTimeout(timer);
      resolve(typeof text === "string" ? contextIn(text) : text);
    };
    textOf(request).then(settle, () => settle(UNREADABLE));
  });
}
