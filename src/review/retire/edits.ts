import { join } from "node:path";
import { decode } from "../../load/decode.js";
import { type Location, realPath } from "../../load/location.js";
import { ParsedFile } from "../../load/parse.js";
import type { Document } from "../../model/content.js";
import type { Problem } from "../../model/error.js";
import type { JsonObject } from "../../model/json.js";
import { bytesOf, draftOf, edited, entryOf, type FileChange, isEditable } from "./file-changes.js";
import { type Move, moveOf } from "./manners.js";
import { adopterOf, adoptInto, directoryOf, mendReferences, type Task } from "./new-data.js";
import { whatToPaste } from "./paste.js";
import { languageOf } from "./text/comments.js";
import { commentsOf, type Manner } from "./text/render.js";

interface PlacedComment {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

/** What a person has to change in a file that can't be edited. */
interface Paste {
  readonly file: string;
  readonly text: string;
}

/** All that retiring a feature does to the files. */
export class Edits {
  /** Edits come first and the feature's own file last, so that the directory loads after each of them. */
  readonly changes: FileChange[] = [];
  /** What each file that is edited, created or deleted becomes. */
  readonly documents = new Map<Document, Document | undefined>();
  /** The defaults file that takes the options, which may be a new one. */
  readonly adopter: Document | undefined;
  readonly obstacles: Problem[] = [];
  readonly pastes: Paste[] = [];
  /** The comments of deleted files that have no place in the defaults. */
  readonly comments: PlacedComment[] = [];
  /** The comments of edited files whose subject is removed or replaced, at their new lines. */
  readonly stranded: PlacedComment[] = [];

  constructor(
    readonly task: Task,
    readonly roots: readonly Location[],
  ) {
    const { catalog, feature, action } = task;
    const data = mendReferences(task);
    const existing = adopterOf(task)?.document;
    const adopter = action === "adopt" ? (existing ?? this.#newDefaults()) : undefined;
    this.adopter = adopter;

    let move: Move | undefined;
    if (adopter) adoptInto(adopter, task, data);
    if (adopter && isEditable(adopter)) {
      const wanted = data.get(adopter) ?? adopter.data;
      const draft = draftOf(feature.document, bytesOf(feature.document));
      move = moveOf(feature.document, draft, wanted, languageOf(adopter.extension));
      if (commentsOf(move.manner).length > 0 && existing) data.set(adopter, wanted);
    }
    for (const [document, wanted] of data) {
      const bytes = document === adopter && !existing ? undefined : bytesOf(document);
      this.#edit(document, bytes, wanted, document === adopter ? move?.manner : undefined);
    }
    const rollout = catalog.deciders.rolloutOf(feature);
    if (rollout) this.#delete(rollout.document);
    this.#delete(feature.document, move);
  }

  #newDefaults(): Document {
    const { catalog, feature } = this.task;
    const root = this.roots[directoryOf(catalog, feature.document)] as Location;
    const extension = isEditable(feature.document) ? feature.document.extension.toLowerCase() : ".yaml";
    return { file: join(root.shown, `_defaults${extension}`), name: "_defaults", extension, data: {} };
  }

  #edit(document: Document, before: Buffer | undefined, wanted: JsonObject, manner?: Manner): void {
    const { file, extension } = document;
    const result = isEditable(document)
      ? edited(document, before ?? Buffer.alloc(0), wanted, manner)
      : undefined;
    if (!result) {
      this.#leaveToUser(document, wanted);
      const { data } = new ParsedFile({ ...document, extension: ".json" }, JSON.stringify(wanted));
      this.documents.set(document, { file, name: document.name, extension, data });
      return;
    }
    const { bytes: after, stranded } = result;
    this.stranded.push(...stranded.map((comment) => ({ file, ...comment })));
    this.documents.set(document, new ParsedFile(document, decode(after, file)));
    const path = realPath(entryOf(file));
    const twin = this.changes.find((change) => change.path === path);
    if (!twin) this.changes.push({ file, path, before, after });
    else if (!twin.after?.equals(after)) {
      const message = `This is the same file as ${twin.file}, and the two need different edits.`;
      this.obstacles.push({ file, message, hint: "Replace the link with a copy of the file." });
    }
  }

  #leaveToUser(document: Document, wanted: JsonObject): void {
    const { file, extension, data } = document;
    const text = whatToPaste(data, wanted, languageOf(extension));
    const message = isEditable(document)
      ? "This file has to change, but its layout is one that can't be edited safely."
      : "This file has to change, but only YAML and JSON files can be edited.";
    const appends =
      document === this.adopter && JSON.stringify(this.task.feature.parts.options).includes('"$append"');
    // Pasted items that the feature still appends would be there twice.
    const hint = `Make the change that is printed for it${appends ? ", take each $append out of the feature" : ""}, and run this command again.`;
    this.obstacles.push({ file, message, hint });
    this.pastes.push({ file, text });
  }

  #delete(document: Document, move?: Move): void {
    const { file } = document;
    const before = bytesOf(document);
    const draft = draftOf(document, before);
    for (const { start, text } of move?.rest ?? draft.comments)
      this.comments.push({ file, line: draft.lineOf(start), text });
    this.documents.set(document, undefined);
    this.changes.push({ file, path: entryOf(file), before, after: undefined });
  }
}
