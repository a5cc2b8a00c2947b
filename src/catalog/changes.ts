import type { Document } from "../model/content.js";
import { normalisePath } from "../model/content.js";
import { type Json, walk } from "../model/json.js";
import { compareText } from "../model/text.js";
import type { Catalog } from "./catalog.js";
import type { Feature } from "./feature.js";

/** The paths that a feature's own options name under a `file` key: any, or only one of a configurable string. */
export function filesNamedBy({ layer }: Feature, onlyTemplates: boolean): string[] {
  const files: string[] = [];
  walk<Json>(layer.written, (value, path) => {
    const isPart = !onlyTemplates || path.at(-2) === "base" || path.at(-3) === "arguments";
    if (typeof value === "string" && path.at(-1) === "file" && isPart)
      files.push(normalisePath(value) ?? value);
  });
  return files;
}

function changedTexts(before: Catalog, after: Catalog): Set<string> {
  const changed = after.texts.flatMap((texts, index) =>
    [...texts].filter(([path, text]) => before.texts[index]?.get(path) !== text),
  );
  return new Set(changed.map(([path]) => path));
}

function saysTheSame(a: Document, b: Document): boolean {
  return a.data === b.data || JSON.stringify(a.data) === JSON.stringify(b.data);
}

/** The names of the files that were added, removed or changed between two lists. */
function changedAmong<T extends { readonly document: Document }>(
  before: readonly T[],
  after: readonly T[],
  nameOf: (item: T) => string,
): string[] {
  const earlier = new Map(before.map((item) => [nameOf(item), item.document]));
  const changed = after.filter((item) => {
    const document = earlier.get(nameOf(item));
    earlier.delete(nameOf(item));
    return !document || !saysTheSame(document, item.document);
  });
  return [...changed.map(nameOf), ...earlier.keys()].sort(compareText);
}

/** The names of what was added, removed or changed between two revisions. */
export interface Changes {
  /** A feature counts as changed if its own file or one of its text files did. */
  readonly changedFeatures: readonly string[];
  /** By their features' names. */
  readonly changedRollouts: readonly string[];
  readonly changedExperiments: readonly string[];
  readonly changedSegments: readonly string[];
}

export function changesBetween(before: Catalog, after: Catalog): Changes {
  const nameOf = ({ name }: { readonly name: string }): string => name;
  const texts = changedTexts(before, after);
  const usersOfTexts =
    texts.size === 0
      ? []
      : after.features.filter((feature) => filesNamedBy(feature, false).some((path) => texts.has(path)));
  const features = new Set([
    ...changedAmong(before.features, after.features, nameOf),
    ...usersOfTexts.map(nameOf),
  ]);
  return {
    changedFeatures: Object.freeze([...features].sort(compareText)),
    changedRollouts: Object.freeze(
      changedAmong(before.rollouts, after.rollouts, ({ feature }) => feature.name),
    ),
    changedExperiments: Object.freeze(changedAmong(before.experiments, after.experiments, nameOf)),
    changedSegments: Object.freeze(changedAmong(before.segments.all, after.segments.all, nameOf)),
  };
}
