import { outsideLayers } from "../compile/outside-layers.js";
import type { Content, Directory } from "../model/content.js";
import { Findings } from "../model/error.js";
import { sameJson } from "../model/json.js";
import type { Layer } from "../model/layer.js";
import type { Snapshot } from "../provider/snapshot.js";
import { OutsideValues } from "../resolve/outside-values.js";

function sameItems<T>(
  a: readonly T[],
  b: readonly T[],
  isSame: (a: T, b: T) => boolean = Object.is,
): boolean {
  return a.length === b.length && a.every((item, index) => isSame(item, b[index] as T));
}

function hasSameFiles({ catalog }: Snapshot, { directories, defaults }: Content): boolean {
  // Only compiling finds out which text files of a disk are read.
  const hasTexts = catalog.texts.some(({ size }) => size > 0);
  const isSame = (a: Directory, b: Directory): boolean =>
    a === b ||
    (a.onDisk && !hasTexts && sameJson(a.settings, b.settings) && sameItems(a.documents, b.documents));
  return (
    sameItems(catalog.content.directories, directories, isSame) &&
    sameItems(catalog.content.defaults, defaults)
  );
}

function hasSameOutside({ catalog, configuration, reader }: Snapshot): boolean {
  const findings = new Findings();
  const fromFiles = catalog.defaults.filter((layer) => !catalog.outsideLayers.includes(layer));
  const layers = outsideLayers(fromFiles, configuration.catalog, findings);
  const isSame = (a: Layer, b: Layer): boolean =>
    a.origin.file === b.origin.file && sameJson(a.written, b.written);
  const { outside } = reader.rules;
  return (
    findings.errors.length === 0 &&
    sameItems(catalog.outsideLayers, layers, isSame) &&
    (!outside || new OutsideValues(outside.resolvers, outside.readSecret).agreesWith(outside))
  );
}

/** Whether compiling this content would only make the snapshot again. */
export function isUnchanged(snapshot: Snapshot, content: Content): boolean {
  return hasSameFiles(snapshot, content) && hasSameOutside(snapshot);
}
