import { countOf } from "../../../load/syntax/size-check.js";
import type { Splice } from "./draft.js";

/**
 * Makes changes in a file's bytes. Their offsets are those of the text as it is loaded, which has no byte order mark
 * and only `\n`. The encoding, the mark and the line ends stay, and new lines end as most of the file's lines do.
 */
export function spliced(bytes: Buffer, splices: readonly Splice[]): Buffer {
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  const encoding = mark === 0xfffe || mark === 0xfeff ? "utf16le" : "utf8";
  const inOrder = (buffer: Buffer): Buffer => (mark === 0xfeff ? Buffer.from(buffer).swap16() : buffer);
  const raw = inOrder(bytes).toString(encoding);
  const both = countOf(raw, "\r\n");
  const counts = { "\n": countOf(raw, "\n") - both, "\r\n": both, "\r": countOf(raw, "\r") - both };
  const [lineEnd] = Object.entries(counts).reduce((most, each) => (each[1] > most[1] ? each : most));

  let at = /^\uFEFF*/.exec(raw)?.[0].length ?? 0;
  let offset = 0;
  const advance = (to: number): string => {
    const from = at;
    for (; offset < to; offset++) at += raw.startsWith("\r\n", at) ? 2 : 1;
    return raw.slice(from, at);
  };
  let result = raw.slice(0, at);
  for (const { start, end, text } of splices) {
    result += advance(start) + text.replaceAll("\n", lineEnd);
    advance(end);
  }
  return inOrder(Buffer.from(result + raw.slice(at), encoding));
}
