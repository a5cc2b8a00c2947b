import type { Catalog } from "../../catalog/catalog.js";
import type { Changes } from "../../catalog/changes.js";
import { isRecord, type Json, sameJson } from "../../model/json.js";
import { type Layer, withoutReplace } from "../../model/layer.js";
import { formatPointer, type Path, parsePath, pathId } from "../../model/path.js";
import { compareText } from "../../model/text.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { optionPathOf, placeholdersIn } from "../../resolve/placeholder-syntax.js";
import { affectedFeatures } from "./affected-features.js";

interface Write {
  readonly path: Path;
  readonly value: Json;
}

/** What a layer writes, down to the values that replace or extend what is under them and don't merge with it. */
function writesIn(value: Json, path: Path = []): Write[] {
  const keys = isRecord(value) ? Object.keys(value) : [];
  if (path.length > 0 && (keys.length === 0 || keys.some((key) => key.startsWith("$"))))
    return [{ path, value }];
  return Object.entries(value as object).flatMap(([key, child]) => writesIn(child, [...path, key]));
}

/** Every path that a value has, through `$replace` but not into lists or other markers. */
function pathsIn(value: Json, path: Path = []): Path[] {
  if (!isRecord(value)) return [];
  return Object.entries(value).flatMap(([key, child]) => {
    if (key === "$replace") return pathsIn(child, path);
    return path.length > 0 && /^\$(append|delete|type|value|order)$/.test(key)
      ? []
      : [[...path, key], ...pathsIn(child, [...path, key])];
  });
}

/** The paths that one side's defaults set, and that the same layer of the other side doesn't set alike. */
function changedDefaults({ defaults }: Catalog, other: Catalog): Path[] {
  const lineOf = ({ path, value }: Write): string => JSON.stringify([path, value]);
  return defaults.flatMap(({ written }, index) => {
    const theirs = new Set(writesIn(other.defaults[index]?.written ?? {}).map(lineOf));
    return writesIn(written)
      .filter((each) => !theirs.has(lineOf(each)))
      .map(({ path }) => path);
  });
}

/** The paths whose placeholders lead to the key of a changed path, however indirectly. */
function pathsReferringTo(changed: readonly Path[], { interpolated, keys }: Catalog): Path[] {
  const changedKeys = new Set(changed.map((path) => String(path[0])));
  const leadsToChange = (key: string | undefined): boolean =>
    key !== undefined && [key, ...(keys.plan(key)?.keys ?? [])].some((each) => changedKeys.has(each));
  return interpolated
    .filter(({ parts }) =>
      placeholdersIn(parts).some(({ alternatives }) =>
        alternatives.some((each) => leadsToChange(optionPathOf(each)?.[0])),
      ),
    )
    .map(({ site }) => withoutReplace(site.path));
}

/** Whether something changed that can't be traced to paths: settings, declarations, text files or outside values. */
function hasUntraceableChange(before: Snapshot, after: Snapshot): boolean {
  const [old, fresh] = [before, after].map(({ catalog: { content, pointers, texts } }) =>
    JSON.stringify([
      content.directories.map(({ settings }) => settings),
      [...pointers.declared].map(([pointer, each]) => [pointer, each?.type.name, each?.type.choices]),
      texts.map((each) => [...each]),
    ]),
  );
  const { outside } = before.reader.rules;
  return old !== fresh || (outside !== undefined && after.reader.rules.outside?.agreesWith(outside) !== true);
}

/** Makes a test of whether a flag holds a changed path, or lies under one. */
function touching(changed: readonly Path[]): (flag: Path) => boolean {
  const lineage = (path: Path): string[] => path.map((_, index) => pathId(path.slice(0, index + 1)));
  const exact = new Set(changed.map(pathId));
  const holders = new Set(changed.flatMap(lineage));
  return (flag) => holders.has(pathId(flag)) || lineage(flag).some((id) => exact.has(id));
}

/** The keys of the flags that a reload may have changed for anyone: dotted, or pointers where dots can't say the path. */
export function changedFlags(before: Snapshot, after: Snapshot, changes: Changes): string[] {
  const sides = [before.catalog, after.catalog];
  const direct = [
    ...changedDefaults(before.catalog, after.catalog),
    ...changedDefaults(after.catalog, before.catalog),
    ...sides
      .flatMap((catalog) => affectedFeatures(catalog, changes))
      .flatMap(({ layer }) => writesIn(layer.written).map(({ path }) => path)),
  ];
  const isChanged = hasUntraceableChange(before, after)
    ? (): boolean => true
    : touching([...direct, ...sides.flatMap((catalog) => pathsReferringTo(direct, catalog))]);
  const flags = sides.flatMap(({ defaults, features, keys }) => {
    const layers: Layer[] = [...defaults, ...features.map(({ layer }) => layer)];
    const keyOf = (path: Path): string =>
      sameJson(
        path,
        parsePath(path.join("."), (key) => keys.has(key)),
      )
        ? path.join(".")
        : formatPointer(path);
    return layers.flatMap(({ written }) => pathsIn(written).filter(isChanged).map(keyOf));
  });
  return [...new Set(flags)].sort(compareText);
}
