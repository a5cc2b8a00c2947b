import type { Catalog } from "../catalog/catalog.js";
import { compileCatalog } from "../compile/compile.js";
import type { Directory, DirectorySettings } from "../model/content.js";
import { Findings, failure, type OptifoldError } from "../model/error.js";
import { childOf, isList, isRecord } from "../model/json.js";
import { sortedByKey } from "../model/text.js";
import { formatFor, LATEST_FORMAT } from "./bundle-format.js";
import { checkFileCount, documentOf } from "./memory.js";
import { parseWithinHeap } from "./parse-within-heap.js";
import { revisionOf } from "./revision.js";

const SETTINGS: readonly string[] = ["configurableValues", "inferSlotStrings", "placeholders"];

/** What `optifold bundle` writes: whole feature directories in one JSON value. */
export interface Bundle {
  readonly format: number;
  readonly revision: string;
  readonly directories: readonly object[];
}

interface BundledDirectory {
  readonly settings: DirectorySettings;
  /** What each parsed file holds, by its path. */
  readonly files: Readonly<Record<string, unknown>>;
  readonly texts: Readonly<Record<string, string>>;
}

function sorted<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  return Object.fromEntries(sortedByKey(entries));
}

/** The code that opens a bundle may turn configurable values on, and then needs their files. */
function textsOf({ content, texts }: Catalog): Catalog["texts"] {
  const compile = (): Catalog => compileCatalog(content, { configurableValues: true }, new Findings());
  return new Findings().attempt(compile)?.texts ?? texts;
}

export function bundleOf(catalog: Catalog): Bundle {
  const { content } = catalog;
  const texts = textsOf(catalog);
  const directories = content.directories.map(
    ({ settings, documents }, index): BundledDirectory => ({
      settings,
      files: sorted(documents.map(({ name, extension, data }) => [name + extension, data])),
      texts: sorted(texts[index] ?? []),
    }),
  );
  return {
    format: formatFor(catalog),
    revision: revisionOf({ directories: content.directories, defaults: [] }, texts),
    directories,
  };
}

/** Whether content says that it is a bundle. `directoriesFromBundle` finds out whether it is a sound one. */
export function claimsFormat(content: unknown): boolean {
  return isRecord(content) && "format" in content;
}

function damaged(fault: string): OptifoldError {
  const hint = "Make it again with `optifold bundle`, and don't edit it or reorder its keys.";
  return failure("INVALID_FEATURES", `The bundle is damaged: ${fault}.`, hint);
}

function isBundledDirectory(value: unknown): value is BundledDirectory {
  if (!isRecord(value) || !isRecord(value.settings) || !isRecord(value.files) || !isRecord(value.texts))
    return false;
  return (
    // The revision covers only these, so any other setting would be dropped without a word.
    Object.keys(value.settings).every((name) => SETTINGS.includes(name)) &&
    Object.values(value.texts).every((text) => typeof text === "string") &&
    Object.keys(value.files).every((file) => file.includes("."))
  );
}

function directoryOf({ settings, files, texts }: BundledDirectory, findings: Findings): Directory {
  checkFileCount("The bundle", Object.keys(files).length);
  const documents = Object.entries(files).map(([file, data]) => {
    const dot = file.lastIndexOf(".");
    return documentOf({ file, name: file.slice(0, dot), extension: file.slice(dot) }, data, findings);
  });
  const copies = { ...texts };
  return {
    settings: documentOf({ file: "the bundle's settings", name: "", extension: "" }, settings, findings).data,
    onDisk: false,
    documents,
    readText: (path) => childOf<unknown>(copies, path) as string | undefined,
  };
}

/** Opens a bundle, and checks it against its revision. */
export function directoriesFromBundle(
  bundle: Readonly<Record<string, unknown>>,
  findings: Findings,
): Directory[] {
  const { format, revision, directories } = bundle;
  if (Number.isInteger(format) && (format as number) > LATEST_FORMAT) {
    const message = `The bundle has format ${format}, and this version of optifold reads up to format ${LATEST_FORMAT}.`;
    throw failure("INVALID_FEATURES", message, "Upgrade optifold, or make the bundle with this version.");
  }
  if (!Number.isInteger(format) || (format as number) < 1) throw damaged("its format is unknown");
  if (!isList(directories) || directories.length === 0 || !directories.every(isBundledDirectory)) {
    throw damaged("its directories are missing or malformed");
  }
  const opened = directories.map((directory) => directoryOf(directory, findings));
  findings.throwIfAny("INVALID_FEATURES");
  const texts = directories.map((directory) => new Map(Object.entries(directory.texts)));
  if (revisionOf({ directories: opened, defaults: [] }, texts) !== revision) {
    throw damaged("its content doesn't match its revision");
  }
  return opened;
}

/** The bundle that a source has fetched. `holder` says from where, as in: the Redis key "features". */
export function parseBundle(text: string, holder: string): Bundle {
  const value = parseWithinHeap(text, "The bundle");
  if (value === undefined) throw damaged(`${holder} doesn't hold valid JSON`);
  // Any other object would be opened as features in memory, which have no checksum.
  if (!claimsFormat(value)) throw damaged(`${holder} holds something else`);
  return value as Bundle;
}
