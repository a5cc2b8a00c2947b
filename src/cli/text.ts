import { styleText } from "node:util";
import type { Json } from "../model/json.js";

/** Control characters, and the marks that reorder or break a line. */
const ACTIVE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

function escapeOf(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Users' text as one line that a terminal shows and doesn't obey. */
export function visible(text: string): string {
  return text.replace(ACTIVE, escapeOf);
}

/** `visible`, for text whose line breaks are our own. */
export function visibleLines(text: string): string {
  return text.replace(ACTIVE, (character) => (character === "\n" ? character : escapeOf(character)));
}

/** JSON that a terminal doesn't obey. The further escapes leave its value the same. */
export function json(value: unknown, indent?: number): string {
  return visibleLines(JSON.stringify(value, null, indent) ?? "null");
}

/** A value for one line of a listing. */
export function brief(value: Json | undefined, most: number = 100): string {
  const text = value === undefined ? "nothing" : json(value);
  return text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/** The first few names, and how many more there are. */
export function some(names: readonly string[], most: number): string {
  const shown = names.slice(0, most).map(visible).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}

export type Style = "bold" | "dim" | "red" | "green" | "yellow";
export type Paint = (style: Style, text: string) => string;

export const unpainted: Paint = (_, text) => text;

/** Colours text for a stream, if that is a terminal that wants colour. */
export function painterFor(stream: NodeJS.WriteStream): Paint {
  return stream.isTTY && stream.hasColors()
    ? (style, text) => styleText(style, text, { validateStream: false })
    : unpainted;
}

/** One very long cell shouldn't push every row off the screen. */
const WIDEST_COLUMN = 90;

/** Lines whose cells are aligned. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((most, row) => Math.max(most, Math.min(WIDEST_COLUMN, row[column]?.length ?? 0)), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
