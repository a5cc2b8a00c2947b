import { styleText } from "node:util";
import { clip, visible, visibleLines } from "../model/display.js";
import type { Json } from "../model/json.js";

/** JSON with every control character escaped, so that it is safe for a terminal and parses to the same value. */
export function json(value: unknown, indent?: number): string {
  return visibleLines(JSON.stringify(value, null, indent) ?? "null");
}

/** A value for one line of a listing. */
export function brief(value: Json | undefined, most: number = 100): string {
  return value === undefined ? "nothing" : clip(json(value), most);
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
