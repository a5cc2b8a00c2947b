import type { Catalog } from "../catalog/catalog.js";
import type { Feature } from "../catalog/feature.js";
import type { Document } from "../model/content.js";
import type { JsonObject } from "../model/json.js";
import type { Reader } from "./reader.js";

interface KeyCases {
  /** All that the defaults say about the key, and about the keys that its placeholders lead to. */
  readonly defaults: string;
  /** By the names of the features that applied: their options as written. */
  readonly cases: Map<string, readonly JsonObject[]>;
}

/** Whether layers that are written the same give the same values to both readers. */
function readAlike(now: Reader, before: Reader): boolean {
  const syntaxOf = ({ catalog }: Reader): string =>
    JSON.stringify(catalog.content.directories.map(({ settings }) => settings));
  const sameTexts = now.catalog.texts.every(
    (texts, index) =>
      texts.size === before.catalog.texts[index]?.size &&
      [...texts].every(([path, text]) => before.catalog.texts[index]?.get(path) === text),
  );
  const { outside } = before.rules;
  return (
    syntaxOf(now) === syntaxOf(before) &&
    sameTexts &&
    (outside === undefined || now.rules.outside?.agreesWith(outside) === true)
  );
}

/** For each layer of the defaults, the directory whose syntax it has. */
function homesOf({ defaults, content }: Catalog): number[] {
  return defaults.map(({ origin }) =>
    content.directories.findIndex(({ documents }) => documents.includes(origin as Document)),
  );
}

/** The cases that one revision has validated, so that the next needn't run a schema on the same value again. */
export class Validated {
  readonly #reader: Reader;
  readonly #homes: readonly number[];
  readonly #keys = new Map<string, KeyCases>();
  readonly #earlier: Map<string, KeyCases>;

  /** `earlier` is that of a revision in which every case passed. */
  constructor(reader: Reader, earlier?: Validated) {
    this.#reader = reader;
    this.#homes = homesOf(reader.catalog);
    const isUsable = earlier && earlier.#keys.size > 0 && readAlike(reader, earlier.#reader);
    this.#earlier = new Map(isUsable ? earlier.#keys : []);
  }

  /** Notes a case, and says whether it has to be run. */
  isNew(key: string, features: readonly Feature[]): boolean {
    const id = JSON.stringify(features.map(({ name }) => name));
    // A file that hasn't changed isn't parsed again, so its options are the very same object.
    const written = features.map(({ document }) => document.data);
    this.#casesOf(key).cases.set(id, written);
    const before = this.#earlier.get(key)?.cases.get(id);
    return !before?.every((data, index) => data === written[index]);
  }

  /** Lets go of the earlier revision's files. */
  finish(): void {
    this.#earlier.clear();
  }

  #casesOf(key: string): KeyCases {
    let cases = this.#keys.get(key);
    if (cases) return cases;
    const { defaults, keys } = this.#reader.catalog;
    const reached = [...(keys.plan(key)?.keys ?? [])];
    const said = defaults.flatMap(({ feature, written }, index) =>
      reached
        .filter((each) => Object.hasOwn(written, each))
        .map((each) => [this.#homes[index], feature, each, written[each]]),
    );
    cases = { defaults: JSON.stringify(said), cases: new Map() };
    this.#keys.set(key, cases);
    if (this.#earlier.get(key)?.defaults !== cases.defaults) this.#earlier.delete(key);
    return cases;
  }
}
