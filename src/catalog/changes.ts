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

/** The names of the features that were added or removed, or whose own file or text files changed. */
export function changedFeatures(before: Catalog, after: Catalog): string[] {
  const texts = changedTexts(before, after);
  const earlier = new Map(before.features.map(({ name, document }) => [name, document]));
  const changed: string[] = [];
  for (const feature of after.features) {
    const document = earlier.get(feature.name);
    earlier.delete(feature.name);
    const usesChangedText = texts.size > 0 && filesNamedBy(feature, false).some((path) => texts.has(path));
    if (!document || !saysTheSame(document, feature.document) || usesChangedText) changed.push(feature.name);
  }
  return [...changed, ...earlier.keys()].sort(compareText);
}
