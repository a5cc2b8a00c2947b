import { randomUUID } from "node:crypto";
import type { Comment } from "./comments.js";
import { Draft } from "./draft.js";
import { spliced } from "./encoding.js";

/** A comment that stays in a file, though the value that it was about is removed or replaced. */
export interface Stranded {
  /** In the edited text. */
  readonly line: number;
  readonly text: string;
}

/**
 * Where the stranded comments of an edited draft end up. An edit may move a comment, and two comments may read the
 * same, so `edit` is repeated on a copy in which the stranded ones are tagged.
 */
export function strandedIn({ text, language, stranded }: Draft, edit: (draft: Draft) => void): Stranded[] {
  if (stranded.size === 0) return [];
  const tag = randomUUID();
  const tagging = ({ end, text }: Comment) => {
    const at = text.startsWith("/*") ? end - "*/".length : end;
    return { start: at, end: at, text: tag };
  };
  const tagged = spliced(Buffer.from(text), [...stranded].sort((a, b) => a.start - b.start).map(tagging));
  const copy = new Draft(tagged.toString(), language);
  edit(copy);
  const result = new Draft(spliced(tagged, copy.splices).toString(), language);
  return result.comments
    .filter((comment) => comment.text.includes(tag))
    .map((comment) => ({ line: result.lineOf(comment.start), text: comment.text.replace(tag, "") }));
}
