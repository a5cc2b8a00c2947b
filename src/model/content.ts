import { type Findings, OutOfHeap, type Problem } from "./error.js";
import { hasRoom, pastHeap } from "./heap.js";
import type { JsonObject } from "./json.js";
import type { Path } from "./path.js";

export interface Place {
  readonly line: number;
  readonly column: number;
  /** The value there is text without quotes, which YAML allows. */
  readonly bare?: boolean;
}

/** Where something was written. */
export interface Origin {
  /** What messages call it: usually the path of a file. */
  readonly file: string;
  /** The place of the value at a path, or else of its nearest parent. */
  locate?(path: Path): Place | undefined;
}

/** One parsed file, or its stand-in from memory or a bundle. */
export interface Document extends Origin {
  /** The path within its directory, less the extension. */
  readonly name: string;
  /** With its dot; empty for a document that never was a file. */
  readonly extension: string;
  readonly data: JsonObject;
}

/** The extension of a file that is parsed, at the end of a path. */
export const DATA_EXTENSION = /\.(json[c5]?|ya?ml|toml)$/i;

export type FileKind = "feature" | "defaults" | "experiment" | "rollout" | "segment" | "constraints";

/** The kind of file that a name is reserved for. */
export function kindByName(name: string): FileKind {
  if (name[0] !== "_") return "feature";
  const folder = /^_(experiment|rollout|segment)s\//i.exec(name)?.[1];
  if (folder) return folder.toLowerCase() as FileKind;
  if (/^_constraints$/i.test(name)) return "constraints";
  return /^_defaults(\.[^/]+)?$/i.test(name) ? "defaults" : "feature";
}

/** These names were once free for features, so a file needs one of these keys too, which no feature could have. */
const TELLING_KEYS: Readonly<Partial<Record<FileKind, RegExp>>> = Object.freeze({
  rollout: /^(rules|kill)$/,
  segment: /^(members|percent)$/,
  constraints: /^\//,
});

/** For a file with a reserved name that is a feature all the same: how to make it what its name suggests. */
export const KIND_HINTS: Readonly<Partial<Record<FileKind, string>>> = Object.freeze({
  rollout: 'A rollout needs "rules" or "kill", and has no "options" or "imports".',
  segment: 'A segment needs "members" or "percent", and has no "options" or "imports".',
  constraints:
    'A declaration needs a pointer with its type, such as /user/id: id, and has no "options" or "imports".',
});

export function kindOfFile({ name, data }: Document): FileKind {
  const kind = kindByName(name);
  const telling = TELLING_KEYS[kind];
  if (!telling) return kind;
  return !(data.options ?? data.imports) && Object.keys(data).some((key) => telling.test(key))
    ? kind
    : "feature";
}

/** Whether a file is a feature or defaults, and not one that says who gets features. */
export function holdsOptions(document: Document): boolean {
  const kind = kindOfFile(document);
  return kind === "feature" || kind === "defaults";
}

/** The name of an experiment, rollout or segment: its path below its folder. */
export function nameInFolder({ name }: Document): string {
  return name.slice(name.indexOf("/") + 1);
}

/** The top-level keys of a feature or defaults file, apart from notes. */
export const FEATURE_KEYS: readonly string[] = ["options", "imports", "conditions", "metadata"];

/** Whether a top-level key is only a note for people or editors. */
export function isNoteKey(key: string): boolean {
  return /^(\$schema$|_|x-)/.test(key);
}

/** The environment that a `_defaults` file is for, if it is for only one. */
export function environmentOf({ name }: Pick<Document, "name">): string | undefined {
  return /\.(.+)/s.exec(name)?.[1];
}

/** What `.optify/config.json` may say about how the files are read. */
export interface DirectorySettings {
  readonly configurableValues?: boolean;
  readonly inferSlotStrings?: boolean;
  readonly placeholders?: boolean | { readonly onMissing?: OnMissing };
}

export type OnMissing = "verify" | "throw" | "empty" | "keep";

/** A feature directory, whether it came from a disk, from memory or from a bundle. */
export interface Directory {
  readonly settings: DirectorySettings;
  /** Only a directory on this machine's disk may turn placeholders on. */
  readonly onDisk: boolean;
  readonly documents: readonly Document[];
  /** The text of the file at a normalised relative path, or `undefined` if there is none. */
  readText(path: string): string | undefined;
}

/** Everything that a catalog is compiled from. */
export interface Content {
  readonly directories: readonly Directory[];
  /** The `defaults` setting: documents that hold options and nothing else. */
  readonly defaults: readonly Document[];
}

export function problemAt(origin: Origin, path: Path, message: string, hint?: string): Problem {
  const place = origin.locate?.(path);
  const problem = {
    message,
    file: origin.file,
    line: place?.line,
    column: place?.column,
    path: [...path],
    hint,
  };
  // Every value of a large file may have a problem, which takes far more memory than the value.
  if (hasRoom(1000 + message.length * 2 + path.length * 8)) return problem;
  throw new OutOfHeap("LIMIT", [
    problem,
    { file: origin.file, message: pastHeap("Listing its other problems") },
  ]);
}

/** A path from the root of a directory with no dots left in it, or `undefined` if it leads outside. */
export function normalisePath(path: string): string | undefined {
  if (/^([/\\]|[a-z]:)/i.test(path) || path.includes("\0")) return undefined;
  const names: string[] = [];
  for (const name of path.split(/[/\\]/)) {
    if (name === ".." && names.pop() === undefined) return undefined;
    if (name !== ".." && name !== "." && name !== "") names.push(name);
  }
  return names.join("/");
}

/** Reports a mistake at a path of one file. */
export type Reject = (path: Path, message: string, hint?: string) => void;

export function rejectIn(origin: Origin, findings: Findings): Reject {
  return (path, message, hint) => void findings.errors.push(problemAt(origin, path, message, hint));
}
