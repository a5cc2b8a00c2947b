// The package holds liquidjs's build for browsers, as it needs nothing of Node.js. Three of its filters differ
// from those of the build for Node.js, and are mended here. Reach this file only through engines.cts.

import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { filters } from "liquidjs";

export * from "liquidjs";

type TextFilter = (this: object, ...args: unknown[]) => string;

const { append, base64_decode: decode } = filters as Record<"append" | "base64_decode", TextFilter>;

/** A value as liquidjs's own filters read it, which also charges for its length. */
function textOf(filter: object, value: unknown): string {
  return append.call(filter, value, "");
}

Object.assign(filters, {
  // A browser's hashes are asynchronous, and a render isn't.
  sha256(this: object, value: unknown): string {
    return bytesToHex(sha256(utf8ToBytes(textOf(this, value))));
  },
  hmac_sha256(this: object, value: unknown, key: unknown): string {
    return bytesToHex(hmac(sha256, utf8ToBytes(textOf(this, key)), utf8ToBytes(textOf(this, value))));
  },
  // A browser's decoder drops a byte order mark.
  base64_decode(this: object, value: unknown): string {
    const text = decode.call(this, value);
    return atob(textOf(this, value)).startsWith("\xef\xbb\xbf") ? `\ufeff${text}` : text;
  },
});
