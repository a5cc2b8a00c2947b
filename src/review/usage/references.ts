import { closeSync, openSync, readSync } from "node:fs";
import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import type { Location } from "../../load/location.js";
import { formatPointer } from "../../model/path.js";
import { compareText } from "../../model/text.js";
import { isGenerated } from "./generated.js";
import { QuotedNames, type Sighting, type Wanted } from "./quoted-names.js";
import { SourceFiles } from "./source-files.js";
import { isBinary, readingsOf } from "./source-text.js";
import { allKeys } from "./unused-keys.js";

export const HUGE_MIB = 8;

export interface Reference {
  /** From the working directory, with forward slashes. */
  readonly file: string;
  readonly line: number;
}

export interface Skipped {
  readonly file: string;
  readonly reason: "binary" | "huge" | "generated" | "unreadable";
}

export interface References {
  /** For each feature that code names, by its name or an alias: the lines, in order and each once. */
  readonly features: ReadonlyMap<Feature, readonly Reference[]>;
  /** The option keys that code names, alone or at the start of a path. */
  readonly keys: ReadonlySet<string>;
  /** Every file that was found, searched or not. */
  readonly files: readonly Location[];
  /** How many files were searched. */
  readonly searched: number;
  readonly skipped: readonly Skipped[];
}

function wantedBy(catalog: Catalog): Wanted<Feature | string>[] {
  return [
    ...catalog.features.flatMap((subject) =>
      [subject.name, ...(subject.parts.metadata.aliases ?? [])].map((name) => ({ name, subject })),
    ),
    // A flag's key is a path that starts with an option key: "checkout.fast", "steps[0]" or "/checkout/fast".
    ...allKeys(catalog).flatMap((subject) => [
      { name: subject, subject, joiners: ".[" },
      { name: formatPointer([subject]), subject, joiners: "/" },
    ]),
  ];
}

/** A file's bytes, as far as they fit. One buffer serves all files, which saves asking for each one's size. */
function readInto(buffer: Buffer, path: string): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    let size = 0;
    for (let got = 1; got > 0 && size < buffer.length; size += got)
      got = readSync(descriptor, buffer, size, buffer.length - size, null);
    return buffer.subarray(0, size);
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Gives the line of each index in a text, if it is asked in rising order. */
function lineCounter(text: string): (at: number) => number {
  const lineEnd = /\r\n?|\n/g;
  let [line, next] = [0, 0];
  return (at) => {
    for (; next <= at; line++) next = lineEnd.test(text) ? lineEnd.lastIndex : Infinity;
    return line;
  };
}

function byPlace(a: Reference, b: Reference): number {
  return compareText(a.file, b.file) || a.line - b.line;
}

/**
 * Searches source code for the quoted names, aliases and option keys of a catalog. With no `paths`, it searches the
 * working directory. It leaves out the feature directories, and what git ignores.
 */
export function findReferences(
  catalog: Catalog,
  paths: readonly string[],
  featureDirectories: readonly string[],
): References {
  const { files, unreadable } = new SourceFiles(paths, featureDirectories);
  const names = new QuotedNames(wantedBy(catalog));
  const buffer = Buffer.allocUnsafe(HUGE_MIB * 2 ** 20 + 1);
  const features = new Map<Feature, Reference[]>();
  const keys = new Set<string>();

  const record = (file: string, text: string, sightings: readonly Sighting<Feature | string>[]): void => {
    const lineAt = lineCounter(text);
    for (const { subject, at } of sightings.toSorted((a, b) => a.at - b.at)) {
      if (typeof subject === "string") keys.add(subject);
      else if (features.has(subject)) features.get(subject)?.push({ file, line: lineAt(at) });
      else features.set(subject, [{ file, line: lineAt(at) }]);
    }
  };
  const search = (path: string, file: string): Skipped["reason"] | undefined => {
    const bytes = readInto(buffer, path);
    if (!bytes) return "unreadable";
    if (bytes.length === buffer.length) return isBinary(bytes) ? "binary" : "huge";
    const readings = readingsOf(bytes);
    if (readings.length === 0) return "binary";
    for (const text of readings) {
      const sightings = names.findIn(text);
      if (sightings.length === 0) continue;
      if (isGenerated(text, catalog)) return "generated";
      record(file, text, sightings);
    }
    return undefined;
  };

  const skipped = unreadable.map((file): Skipped => ({ file, reason: "unreadable" }));
  let searched = 0;
  for (const { absolute, shown } of files) {
    const reason = search(absolute, shown);
    if (reason) skipped.push({ file: shown, reason });
    else searched++;
  }
  for (const [feature, all] of features) {
    const isFirst = (each: Reference, index: number): boolean =>
      index === 0 || byPlace(all[index - 1] as Reference, each) !== 0;
    features.set(feature, all.sort(byPlace).filter(isFirst));
  }
  return { features, keys, files, searched, skipped: skipped.sort((a, b) => compareText(a.file, b.file)) };
}
