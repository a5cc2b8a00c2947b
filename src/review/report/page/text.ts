import type { Json } from "../../../model/json.js";
import { foldName } from "../../../model/text.js";

/** A value may run to megabytes, which would take the browser seconds to lay out. */
export const LONGEST_VALUE = 20_000;

/** JSON on one line, with a space after each comma and colon. */
export function inline(value: Json): string {
  return JSON.stringify(value, null, 1).replace(/(,?)\n */g, (_, comma: string) => comma && ", ");
}

export function percent(share: number): string {
  return share.toLocaleString("en-US", { style: "percent", maximumFractionDigits: 2 });
}

/** A test for text that holds every word of a query. Words match as names do, whatever their case. */
export function matcher(query: string): (text: string) => boolean {
  const words = foldName(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return () => true;
  return (text) => {
    const folded = foldName(text);
    return words.every((word) => folded.includes(word));
  };
}
