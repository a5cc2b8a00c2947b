import type { Findings } from "../../model/error.js";
import { type Json, walk } from "../../model/json.js";
import { type Layer, problemIn, type Site, withoutReplace } from "../../model/layer.js";
import { formatPath, pathId } from "../../model/path.js";

const BOOLEAN_WORD = /^(yes|no|on|off)$/i;

/** YAML reads a bare `no` as text, which is truthy. Where another file has a boolean, that is a mistake. */
export function checkBareBooleans(layers: readonly Layer[], findings: Findings): void {
  const words: (Site & { word: string })[] = [];
  for (const layer of layers) {
    if (!layer.origin.locate) continue;
    walk<Json>(layer.written, (value, path) => {
      if (typeof value === "string" && BOOLEAN_WORD.test(value))
        words.push({ layer, path: [...path], word: value });
    });
  }
  if (words.length === 0) return;

  const booleans = new Map<string, Layer>();
  for (const layer of layers.toReversed()) {
    walk<Json>(layer.written, (value, path) => {
      if (typeof value === "boolean") booleans.set(pathId(withoutReplace(path)), layer);
    });
  }
  for (const site of words) {
    const { layer, path, word } = site;
    const other = booleans.get(pathId(withoutReplace(path)));
    if (!other || !layer.origin.locate?.([...layer.root, ...path])?.bare) continue;
    const message = `${formatPath(path)} is the text "${word}" here, but a boolean in ${other.origin.file}.`;
    const hint = `Write ${/^(yes|on)$/i.test(word)}, or put ${word} in quotes if you mean the text.`;
    findings.errors.push(problemIn(site, message, hint));
  }
}
