import { isUtf8 } from "node:buffer";
import { OptifoldError } from "../model/error.js";

function firstBadLine(bytes: Buffer): number {
  for (let line = 1, start = 0; ; line++) {
    const end = bytes.indexOf(10, start);
    if (end < 0 || (end > start && !isUtf8(bytes.subarray(start, end)))) return line;
    start = end + 1;
  }
}

/** In pieces, because one replacement holds all of its matches at once, and there may be millions. */
function withPlainLineEnds(text: string): string {
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + 65_536;
    if (text[end] === "\n") end++;
    pieces.push(text.slice(start, end).split(/\r\n?/).join("\n"));
  }
  return pieces.join("");
}

/** The text of a file, without its byte order mark and with `\n` line ends. Nothing is guessed. */
export function decode(bytes: Buffer, file: string): string {
  const refuse = (message: string, line?: number): never => {
    const place = line === undefined ? {} : { line, column: 1 };
    throw new OptifoldError("INVALID_FEATURES", [{ file, ...place, message, hint: "Save it as UTF-8." }]);
  };
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  let text: string;
  if (mark === 0xfffe || mark === 0xfeff) {
    try {
      const littleEndian = mark === 0xfffe ? bytes : Buffer.from(bytes).swap16();
      text = new TextDecoder("utf-16le", { fatal: true }).decode(littleEndian);
    } catch {
      return refuse("The file's encoding is marked as UTF-16, but it isn't valid UTF-16.");
    }
  } else {
    if (!isUtf8(bytes)) {
      refuse(
        "The file's encoding isn't UTF-8. It may be Windows-1252 or another legacy encoding.",
        firstBadLine(bytes),
      );
    }
    text = bytes.toString("utf8").replace(/^\uFEFF+/, "");
  }
  if (text.includes("\0")) {
    refuse("The file holds NUL bytes. Its encoding may be UTF-32, or UTF-16 without a byte order mark.");
  }
  return text.includes("\r") ? withPlainLineEnds(text) : text;
}
