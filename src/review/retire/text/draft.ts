import { countOf } from "../../../load/syntax/size-check.js";
import { type Comment, commentsIn, type Language } from "./comments.js";

export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The order of what is inserted at one offset. */
const RANKS = Object.freeze({ below: 0, entries: 1, above: 2, code: 3, comment: 4, last: 5 });

/** A text with `\n` line ends, and the changes that are to be made to it. Every offset refers to the unchanged text. */
export class Draft {
  readonly comments: readonly Comment[];
  /** The comments whose subject the changes remove or replace. */
  readonly stranded = new Set<Comment>();
  readonly #byStart: ReadonlyMap<number, Comment>;
  readonly #splices: (Splice & { readonly rank: number })[] = [];

  constructor(
    readonly text: string,
    readonly language: Language,
  ) {
    this.comments = commentsIn(text, language);
    this.#byStart = new Map(this.comments.map((comment) => [comment.start, comment]));
  }

  /** In the order of the text. */
  get splices(): Splice[] {
    return this.#splices.toSorted((a, b) => a.start - b.start || a.end - b.end || a.rank - b.rank);
  }

  replace(start: number, end: number, text: string, kind: keyof typeof RANKS = "code"): void {
    this.#splices.push({ start, end, text, rank: RANKS[kind] });
  }

  /** Adds lines above the line of an offset, indented as that line is. */
  insertAbove(at: number, lines: readonly string[]): void {
    if (lines.length === 0) return;
    let start = this.lineStart(at);
    for (const comment of this.comments.toReversed())
      if (comment.start < start && start < comment.end) start = this.lineStart(comment.start);
    this.replace(start, start, `${indented(lines, this.indentAt(at)).join("\n")}\n`, "above");
  }

  /** Adds lines after the end of a line. */
  insertBelow(lineEnd: number, lines: readonly string[]): void {
    if (lineEnd === this.text.length) this.replace(lineEnd, lineEnd, `\n${lines.join("\n")}`, "last");
    else this.replace(lineEnd + 1, lineEnd + 1, `${lines.join("\n")}\n`, "below");
  }

  /** Removes whole lines, but not the comments on them. */
  removeLines(from: number, to: number): void {
    const [start, end] = [this.lineStart(from), this.lineEnd(to)];
    const kept = indented(this.commentsBetween(start, end), this.indentAt(from));
    this.replace(start, Math.min(end + 1, this.text.length), kept.map((line) => `${line}\n`).join(""));
  }

  /** Notes that a value goes. The comments about it are those on its lines, and those directly above them. */
  strandComments(from: number, to: number): void {
    let start = this.lineStart(from);
    const end = this.lineEnd(to);
    for (const comment of this.comments.toReversed()) {
      const isAbove =
        comment.start < start && start <= this.lineEnd(comment.end) + 1 && this.startsLine(comment.start);
      if (isAbove) start = this.lineStart(comment.start);
      if (start <= comment.start && comment.start < end) this.stranded.add(comment);
    }
  }

  commentsBetween(from: number, to: number): string[] {
    return this.comments.filter(({ start }) => start >= from && start < to).map(({ text }) => text);
  }

  lineStart(at: number): number {
    return at === 0 ? 0 : this.text.lastIndexOf("\n", at - 1) + 1;
  }

  /** A comment that starts on the line may carry its end to a later one. */
  lineEnd(at: number): number {
    let end = at;
    while (end < this.text.length && this.text[end] !== "\n") end = this.#byStart.get(end)?.end ?? end + 1;
    return end;
  }

  indentAt(at: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.lineStart(at), this.lineEnd(at)))?.[0] ?? "";
  }

  /** Counted from 1. */
  lineOf(at: number): number {
    return countOf(this.text.slice(0, at), "\n") + 1;
  }

  /** Counted from 0. */
  columnOf(at: number): number {
    return at - this.lineStart(at);
  }

  startsLine(at: number): boolean {
    return /^[ \t]*$/.test(this.text.slice(this.lineStart(at), at));
  }

  /** Whether only spaces and comments follow on the line. */
  endsLine(at: number): boolean {
    return this.nextToken(at) >= this.lineEnd(at);
  }

  /** The offset of the first thing from `at` on that is neither space nor a comment. */
  nextToken(at: number): number {
    for (let next = at; ; ) {
      const past = /[ \t\n]/.test(this.text[next] ?? "") ? next + 1 : this.#byStart.get(next)?.end;
      if (past === undefined) return next;
      next = past;
    }
  }
}

export function indented(lines: readonly string[], indent: string): string[] {
  return lines.map((line) => line && indent + line);
}
