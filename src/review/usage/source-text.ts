/** As far as git looks for the NUL byte that marks a binary file. */
const HEAD_BYTES = 8000;

/** The bytes 0x80 to 0x9F in Windows-1252, which is Latin-1 everywhere else. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function utf16(bytes: Buffer, isBigEndian: boolean): string {
  const whole = bytes.subarray(0, bytes.length & ~1);
  return (isBigEndian ? Buffer.from(whole).swap16() : whole).toString("utf16le");
}

function utf32(bytes: Buffer, isBigEndian: boolean): string {
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = isBigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
    text += code <= 0x10ffff ? String.fromCodePoint(code) : "\0";
  }
  return text;
}

/** Whether a global pattern matches more than a share of the characters. It stops as soon as that is known. */
function exceeds(share: number, pattern: RegExp, text: string): boolean {
  for (let amount = 1; pattern.test(text); amount++) if (amount > text.length * share) return true;
  return false;
}

/** Text may hold the odd control character or stray byte, but not one in every hundred. */
function isText(head: string): boolean {
  return !exceeds(0.01, /[^\P{Cc}\s]|\uFFFD/gu, head);
}

/** The text of a file in UTF-16 or UTF-32, with or without a byte order mark. */
function wideText(bytes: Buffer): string | undefined {
  for (const decode of [utf32, utf16]) {
    for (const isBigEndian of [false, true]) {
      const head = decode(bytes.subarray(0, HEAD_BYTES), isBigEndian);
      // Nearly any bytes are valid UTF-16, but code in any script has plenty of ASCII.
      const isLikely = head.startsWith("\uFEFF") || exceeds(0.2, /[\s!-~]/g, head);
      if (isLikely && isText(head)) return decode(bytes, isBigEndian);
    }
  }
  return undefined;
}

/**
 * Each text that a file's bytes may stand for, or none if it is binary. A feature file must say what it means, but
 * here a wrong guess only finds nothing, so every likely reading is searched.
 */
export function readingsOf(bytes: Buffer): string[] {
  const head = bytes.subarray(0, HEAD_BYTES);
  const hasNul = head.includes(0);
  // Images and archives have too few NUL bytes to be wide text, which saves decoding each of them four times.
  const mayBeWide = (head[0] as number) >= 0xfe || (hasNul && exceeds(0.05, /\0/g, head.toString("latin1")));
  const wide = mayBeWide ? wideText(bytes) : undefined;
  if (wide !== undefined) return [wide];
  if (hasNul && !isText(head.toString())) return [];
  const text = bytes.toString();
  if (!text.includes("\uFFFD")) return [text];
  const legacy = bytes
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80] as string);
  return [text, legacy];
}

/** It goes by the start of a file, which is all that was read of a huge one. */
export function isBinary(bytes: Buffer): boolean {
  return readingsOf(bytes.subarray(0, HEAD_BYTES)).length === 0;
}
