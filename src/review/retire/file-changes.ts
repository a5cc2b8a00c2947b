import { readFileSync, readlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { decode } from "../../load/decode.js";
import { unreadable } from "../../load/disk.js";
import { realPath } from "../../load/location.js";
import { ParsedFile } from "../../load/parse.js";
import type { Document } from "../../model/content.js";
import { type JsonObject, sameJson } from "../../model/json.js";
import { commentsIn, languageOf } from "./text/comments.js";
import { Draft } from "./text/draft.js";
import { spliced } from "./text/encoding.js";
import { commentsOf, type Manner } from "./text/render.js";
import { rewrite } from "./text/rewrite.js";
import { type Stranded, strandedIn } from "./text/stranded.js";

/** A file that is created, edited or deleted. */
export interface FileChange {
  /** As messages show it. */
  readonly file: string;
  /** What is replaced or removed on the disk. An edit goes through links, and a deletion doesn't. */
  readonly path: string;
  readonly before: Buffer | undefined;
  readonly after: Buffer | undefined;
}

/** Where a file or a link itself lies, whatever links lead to its folder. */
export function entryOf(file: string): string {
  return join(realPath(dirname(resolve(file))), basename(file));
}

/** A file's own entry, and those of the links that lead from there to its content. */
export function entriesBehind(file: string): string[] {
  const entries: string[] = [];
  for (let entry = entryOf(file); !entries.includes(entry); ) {
    entries.push(entry);
    try {
      entry = entryOf(resolve(dirname(entry), readlinkSync(entry)));
    } catch {
      // This one is no link.
    }
  }
  return entries;
}

export function bytesOf({ file }: Document): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw unreadable(file, error);
  }
}

export function draftOf({ file, extension }: Document, bytes: Buffer): Draft {
  return new Draft(decode(bytes, file), languageOf(extension));
}

export function isEditable({ extension }: Document): boolean {
  return ["yaml", "json"].includes(languageOf(extension));
}

/**
 * A file's bytes with new data in them, or `undefined` if its layout can't be edited. The result is read back as a load
 * would read it, so a mistake here can cost a refusal, but never a value or a comment.
 */
export function edited(
  document: Document,
  bytes: Buffer,
  value: JsonObject,
  manner?: Manner,
): { bytes: Buffer; stranded: Stranded[] } | undefined {
  // A block scalar that is copied as it was written may take in the comment lines below its new place.
  for (const keepsSpellings of [true, false]) {
    const draft = draftOf(document, bytes);
    const edit = (each: Draft): void => rewrite(each, document.data, { value, manner }, keepsSpellings);
    edit(draft);
    const result = spliced(bytes, draft.splices);
    const text = decode(result, document.file);
    const { data, findings } = new ParsedFile(document, text);
    if (findings.errors.length > 0 || !sameJson(data, value)) continue;
    const comments = commentsIn(text, draft.language).map((comment) => comment.text);
    const words = comments.map((comment) => comment.replace(/^(#|\/\/)/, ""));
    const areKept = draft.comments.every((comment) => comments.includes(comment.text));
    if (areKept && commentsOf(manner).every((each) => words.includes(each)))
      return { bytes: result, stranded: strandedIn(draft, edit) };
  }
  return undefined;
}
