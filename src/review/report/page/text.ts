import type { Json } from "../../../model/json.js";
import { foldName } from "../../../model/text.js";

/** Control characters, and the marks that reorder or break a line. */
const ACTIVE = /[^\P{Cc}\n]|[\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text in which nothing is hidden, and nothing can turn its neighbours around. */
export function visible(text: string): string {
  return text.replace(ACTIVE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A value may run to megabytes, which would take the browser seconds to lay out. */
export function clip(text: string, most: number = 20_000): string {
  return text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** JSON on one line, with a space after each comma and colon. */
export function inline(value: Json): string {
  return JSON.stringify(value, null, 1).replace(/(,?)\n */g, (_, comma: string) => comma && ", ");
}

export function figure(amount: number): string {
  return amount.toLocaleString("en-US");
}

export function count(amount: number, noun: string): string {
  return `${figure(amount)} ${noun}${amount === 1 ? "" : "s"}`;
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
