import { failure } from "../model/error.js";
import { hasRoom, MORE_HEAP, pastHeap } from "../model/heap.js";

/** The most memory that `JSON.parse` needs for a text. Punctuation inside strings counts too, which errs on the safe side. */
function bytesToParse(text: string): number {
  let bytes = text.length * 2;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === ",") bytes += 24;
    else if (character === "{" || character === "[") bytes += 64;
  }
  return bytes;
}

/** What a text holds, or `undefined` if it isn't JSON. It throws if the heap has no room for that. */
export function parseWithinHeap(text: string, subject: string): unknown {
  if (!hasRoom(bytesToParse(text)))
    throw failure("LIMIT", pastHeap(subject), `Make it smaller, or ${MORE_HEAP}.`);
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
