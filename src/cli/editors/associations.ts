import { type Dirent, readdirSync } from "node:fs";
import { basename, relative, resolve, sep } from "node:path";
import { isSkipped } from "../../load/find.js";
import { isWithin } from "../../load/location.js";
import type { Document, FileKind } from "../../model/content.js";

/** Where the generated schemas are in a feature directory. A load reads nothing there. */
export const SCHEMA_FOLDER = ".optify/editor";

/** By the path of a schema, the globs of the files that it is for. A glob that starts with ! excludes files. */
export type Globs = ReadonlyMap<string, readonly string[]>;

export interface Associations {
  /** The folder that the editor opens, which the paths start from. */
  readonly workspace: string;
  /** It is empty if the language server couldn't find the schemas. */
  readonly yaml: Globs;
  readonly json: Globs;
}

const RESERVED: Readonly<Record<Exclude<FileKind, "feature">, readonly string[]>> = Object.freeze({
  defaults: ["", ".*"],
  rollout: ["/**/*"],
  segment: ["/**/*"],
  experiment: ["/**/*"],
  constraints: [""],
});

/**
 * A glob for just this path. Some servers match it against a percent-encoded URL. They also differ in how a glob
 * escapes a character, but all take ? for any one.
 */
function literal(path: string): string {
  return path.replace(/[^\w./~-]+/g, (odd) => {
    const encoded = Buffer.from(odd).toString("hex").toUpperCase().replace(/../g, "%$&");
    return `{${odd.replace(/[!"()*+,@[\\\]{|}]/g, "?")},${encoded}}`;
  });
}

/** The usual spellings, and any in another letter case that the directory uses. */
function spellings(usual: readonly string[], used: readonly string[]): string[] {
  return [...new Set([...usual, ...used.filter((each) => usual.includes(each.toLowerCase()))])];
}

/** A project may be huge, so a search for folders of the same name goes only this deep. */
const NAMESAKE_DEPTH = 6;

/** The relative paths below a folder, with a slash after those of folders. Links aren't followed. */
function pathsIn(root: string, depth: number, prefix: string = ""): string[] {
  let entries: Dirent[] = [];
  try {
    if (depth > 0) entries = readdirSync(resolve(root, prefix), { withFileTypes: true });
  } catch {
    // The editor can't open what is in there either.
  }
  return entries
    .filter(({ name }) => !isSkipped(name))
    .flatMap((entry) => {
      const path = prefix + entry.name;
      return entry.isDirectory() ? [`${path}/`, ...pathsIn(root, depth - 1, `${path}/`)] : path;
    })
    .sort();
}

/** Editors match a glob at any depth, so features/ would also claim the files of src/features/. */
function namesakes(workspace: string, directory: string, name: string): string[] {
  const own = `${directory.replaceAll(sep, "/")}/`;
  return pathsIn(workspace, NAMESAKE_DEPTH).filter(
    (path) =>
      path.endsWith(`/${name}/`) &&
      !isWithin(directory, resolve(workspace, path)) &&
      !own.includes(`/${path}`),
  );
}

/** The JSON files that a load passes over, which are the directory's own schemas. */
function unloaded(directory: string, documents: readonly Document[]): string[] {
  const loaded = new Set(documents.map(({ name, extension }) => name + extension));
  return pathsIn(directory, Infinity).filter(
    (path) => path.endsWith(".json") && !loaded.has(path.normalize("NFC")),
  );
}

/** Which schema each file of a directory gets, whether the file exists yet or not. */
export function associationsFor(given: string, documents: readonly Document[]): Associations {
  const directory = resolve(given);
  const workspace = isWithin(resolve(), directory) ? resolve() : directory;
  const path = relative(workspace, directory).replaceAll(sep, "/");
  const prefix = literal(path || basename(directory));
  const schemaOf = (kind: string): string => `./${path && `${path}/`}${SCHEMA_FOLDER}/${kind}.json`;
  const foreign = namesakes(workspace, directory, path).map((each) => `!${literal(each)}**`);
  const heads = documents.map(({ name }) => name.split(/[./]/)[0] as string);
  const extensions = documents.map(({ extension }) => extension.slice(1));

  const globsFor = (usual: readonly string[], skipped: readonly string[]): Map<string, string[]> => {
    const ending = `.{${spellings(usual, extensions).join(",")}}`;
    const reserved = Object.entries(RESERVED).map(([kind, tails]): [string, string[]] => {
      const names = spellings([`_${kind.replace(/s?$/, "s")}`], heads);
      return [kind, names.flatMap((name) => tails.map((tail) => `${prefix}/${name}${tail}${ending}`))];
    });
    const others = [...reserved.flatMap(([, globs]) => globs), ...skipped].map((glob) => `!${glob}`);
    const all: [string, string[]][] = [["feature", [`${prefix}/**/*${ending}`, ...others]], ...reserved];
    return new Map(all.map(([kind, globs]) => [schemaOf(kind), [...globs, ...foreign]]));
  };
  const skipped = ["**/.*", "**/.*/**", "**/node_modules/**"].map((glob) => `${prefix}/${glob}`);
  const schemas = unloaded(directory, documents).map((each) => `${prefix}/${literal(each)}`);
  const json = globsFor(["json", "jsonc", "json5"], [...skipped, ...schemas]);
  json.set(schemaOf("config"), [`${prefix}/.optify/config.json`]);
  // yaml-language-server takes a path with any other character for a URL, and would report that in every file.
  const yaml = /^[\w@. /-]*$/.test(path) ? globsFor(["yaml", "yml"], skipped) : new Map();
  return { workspace, yaml, json };
}
