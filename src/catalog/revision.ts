import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Content } from "../model/content.js";
import { compareText } from "../model/text.js";

/**
 * A hash of what the files say, whatever their layout, format, comments or place on the disk.
 * Bundles carry it as their checksum, so it can only change along with their format.
 */
export function revisionOf(content: Content, texts: readonly ReadonlyMap<string, string>[]): string {
  const byName = <T>(entries: (readonly [string, T])[]): unknown =>
    entries.sort(([a], [b]) => compareText(a, b));
  const directories = content.directories.map(({ settings, documents }, index) => [
    [settings.configurableValues, settings.inferSlotStrings, settings.placeholders],
    byName(documents.map(({ name, data }) => [name, data] as const)),
    byName([...(texts[index] ?? [])]),
  ]);
  const files = content.defaults.filter(({ extension }) => extension !== "").map(({ data }) => data);
  return bytesToHex(sha256(utf8ToBytes(JSON.stringify([directories, files])))).slice(0, 16);
}
