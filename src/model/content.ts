import type { Problem } from "./error.js";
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

export function isExperiment({ name }: Document): boolean {
  return /^_experiments\//i.test(name);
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
  return { message, file: origin.file, line: place?.line, column: place?.column, path: [...path], hint };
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
