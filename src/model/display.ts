// Text for people, in a terminal or on a page.

/** Control characters, and the marks that reorder or break a line. */
const ACTIVE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

function escapeOf(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Users' text as one line, in which nothing is hidden and nothing is obeyed. */
export function visible(text: string): string {
  return text.replace(ACTIVE, escapeOf);
}

/** `visible`, for text that may have several lines. */
export function visibleLines(text: string): string {
  return text.replace(ACTIVE, (character) => (character === "\n" ? character : escapeOf(character)));
}

/** By default, as much of a text as a message has room for. */
export function clip(text: string, most: number = 200): string {
  return text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

export function figure(amount: number): string {
  return amount.toLocaleString("en-US");
}

export function count(amount: number, noun: string): string {
  return `${figure(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}
