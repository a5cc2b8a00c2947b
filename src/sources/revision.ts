import { builtIn } from "../model/built-in.js";
import type { Content } from "../model/content.js";
import * as engines from "../model/engines.cjs";
import { runAtOnce, type Steps } from "../model/steps.js";
import { compareText, sortedByKey } from "../model/text.js";

interface Hash {
  update(text: string): unknown;
  digest(encoding: "hex"): string;
}

/** The platform's SHA-256 is several times as fast as one in JavaScript, but only Node's is synchronous. */
function createHash(): Hash {
  const native = builtIn<{ createHash(name: string): Hash }>("crypto");
  if (native) return native.createHash("sha256");
  const hash = engines.sha2().sha256.create();
  const encoder = new TextEncoder();
  return {
    update: (text) => hash.update(encoder.encode(text)),
    digest: () => Array.from(hash.digest(), (byte) => byte.toString(16).padStart(2, "0")).join(""),
  };
}

function* digest(parts: Iterable<string>): Steps<string> {
  const hash = createHash();
  for (const part of parts) {
    hash.update(part);
    yield;
  }
  return hash.digest("hex");
}

export function hashOf(text: string): string {
  return runAtOnce(digest([text]));
}

/** What JSON has between a text's quotes, a piece at a time, since escapes can make it six times as long. */
function* escapedPieces(text: string): Generator<string> {
  for (let from = 0, to = 0; from < text.length; from = to) {
    to = from + 65_536;
    if ((text.codePointAt(to - 1) ?? 0) > 0xffff) to++;
    yield JSON.stringify(text.slice(from, to)).slice(1, -1);
  }
}

/** Each part is a JSON array of its own, so that no string of the whole content is ever built. */
function* partsOf(content: Content, texts: readonly ReadonlyMap<string, string>[]): Generator<string> {
  for (const [index, { settings, documents }] of content.directories.entries()) {
    yield JSON.stringify([
      "directory",
      settings.configurableValues,
      settings.inferSlotStrings,
      settings.placeholders,
    ]);
    for (const { name, data } of documents.toSorted((a, b) => compareText(a.name, b.name))) {
      yield JSON.stringify(["file", name, data]);
    }
    for (const [path, text] of sortedByKey(texts[index] ?? [])) {
      yield `["text",${JSON.stringify(path)},"`;
      yield* escapedPieces(text);
      yield '"]';
    }
  }
  for (const { extension, data } of content.defaults)
    if (extension !== "") yield JSON.stringify(["defaults", data]);
}

/**
 * A hash of what the files say, whatever their layout, format, comments or place on the disk.
 * Bundles carry it as their checksum, so it can only change along with their format.
 */
export function revisionOf(content: Content, texts: readonly ReadonlyMap<string, string>[]): string {
  return runAtOnce(revisionInSteps(content, texts));
}

export function* revisionInSteps(
  content: Content,
  texts: readonly ReadonlyMap<string, string>[],
): Steps<string> {
  return (yield* digest(partsOf(content, texts))).slice(0, 16);
}
