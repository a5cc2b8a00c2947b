import { type Draft, indented } from "./draft.js";
import type { Entry, Outline } from "./outline.js";
import { commentsOf, type Item, type Renderer } from "./render.js";

/** The entries that a mapping or a list loses and gains. At least one of its entries stays. */
export interface Turnover {
  readonly removed: ReadonlySet<Entry>;
  /** New entries that go before an old one. */
  readonly before: ReadonlyMap<Entry, readonly Item[]>;
  readonly atEnd: readonly Item[];
}

/** Adds lines before an entry and the comments above it, except those at the top, which are about the file. */
function insertBefore(draft: Draft, { start }: Entry, lines: readonly string[]): void {
  let at = draft.lineStart(start);
  for (const comment of draft.comments.toReversed()) {
    if (comment.end + 1 === at && draft.startsLine(comment.start)) at = draft.lineStart(comment.start);
  }
  if (at === 0) at = draft.lineStart(start);
  draft.replace(at, at, `${indented(lines, draft.indentAt(start)).join("\n")}\n`, "entries");
}

/** The end of an entry's last line, or of the comments below that are indented further than the entry. */
function endWithComments(draft: Draft, { start, value }: Entry): number {
  let end = draft.lineEnd(value.end);
  for (const comment of draft.comments) {
    const isNext = comment.start > end && comment.start === end + 1 + draft.indentAt(end + 1).length;
    if (isNext && draft.columnOf(comment.start) > draft.columnOf(start)) end = draft.lineEnd(comment.start);
  }
  return end;
}

/** Removes a part of a line or of several. The comments in that part go above. */
function cut(draft: Draft, start: number, end: number): void {
  draft.insertAbove(start, draft.commentsBetween(start, end));
  draft.replace(start, end, "");
}

export function editBlock(draft: Draft, renderer: Renderer, { entries }: Outline, turnover: Turnover): void {
  const { removed, before } = turnover;
  const atEnd = [...turnover.atEnd];
  for (const [index, entry] of entries.entries()) {
    const { start, value } = entry;
    const items = before.get(entry) ?? [];
    if (!draft.startsLine(start)) atEnd.push(...items);
    else if (items.length > 0) {
      insertBefore(
        draft,
        entry,
        items.flatMap((item) => renderer.block(item)),
      );
    }
    if (!removed.has(entry)) continue;
    const next = entries[index + 1];
    if (draft.startsLine(start)) draft.removeLines(start, value.end);
    // The entry shares its line with a dash, which the next entry takes over.
    else cut(draft, start, next && !removed.has(next) ? next.start : value.end);
  }
  const last = entries.findLast((entry) => !removed.has(entry)) as Entry;
  const lines = atEnd.flatMap((item) => renderer.block(item));
  if (lines.length > 0)
    draft.insertBelow(endWithComments(draft, last), indented(lines, " ".repeat(draft.columnOf(last.start))));
}

export function editFlow(draft: Draft, renderer: Renderer, { entries }: Outline, turnover: Turnover): void {
  const { removed, before, atEnd } = turnover;
  const { text } = draft;
  const commaOf = ({ value }: Entry): number | undefined => {
    const at = draft.nextToken(value.end);
    return text[at] === "," ? at : undefined;
  };
  const endOf = (entry: Entry): number => (commaOf(entry) ?? entry.value.end - 1) + 1;
  const hasOwnLines = (entry: Entry): boolean =>
    draft.startsLine(entry.start) && draft.endsLine(endOf(entry));
  const inline = (at: number, items: readonly Item[]): string[] => {
    draft.insertAbove(at, renderer.comments(items.flatMap(({ manner }) => commentsOf(manner))));
    return items.map((item) => renderer.inline(item));
  };

  const last = entries.findLast((entry) => !removed.has(entry)) as Entry;
  for (const entry of entries) {
    const items = before.get(entry) ?? [];
    let [start, end] = [entry.start, endOf(entry)];
    if (items.length > 0 && hasOwnLines(entry)) {
      insertBefore(
        draft,
        entry,
        items.flatMap((item) => renderer.flow(item, ",")),
      );
    } else if (items.length > 0) draft.replace(start, start, `${inline(start, items).join(", ")}, `);

    if (!removed.has(entry)) continue;
    if (hasOwnLines(entry)) draft.removeLines(start, end);
    else {
      if (start < last.start) while (text[end] === " ") end++;
      else if (!draft.startsLine(start)) while (text[start - 1] === " ") start--;
      cut(draft, start, end);
    }
  }

  const trailing = commaOf(entries.at(-1) as Entry) === undefined ? "" : ",";
  const comma = commaOf(last);
  const { end } = last.value;
  if (atEnd.length > 0 && hasOwnLines(last)) {
    if (comma === undefined) draft.replace(end, end, ",");
    const lines = atEnd.flatMap((item, index) =>
      renderer.flow(item, index < atEnd.length - 1 ? "," : trailing),
    );
    draft.insertBelow(draft.lineEnd(endOf(last)), indented(lines, draft.indentAt(last.start)));
    return;
  }
  if (atEnd.length > 0) draft.replace(end, end, `, ${inline(last.start, atEnd).join(", ")}`);
  if (comma !== undefined && !trailing) draft.replace(comma, comma + 1, "");
}
