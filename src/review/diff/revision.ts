import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { type Document, kindOfFile } from "../../model/content.js";
import { Findings } from "../../model/error.js";
import type { Json, JsonObject } from "../../model/json.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { affectedKeys } from "../affected.js";
import { Excerpt, type Side } from "../excerpt.js";

/** What some keys resolve to. A change that breaks a read, or mends one, is a difference like any other. */
export interface Reading {
  readonly values: JsonObject;
  /** For each key that can't be read, the reason. */
  readonly errors: JsonObject;
}

interface Result {
  readonly value?: Json;
  readonly error?: string;
}

function readingOf(results: readonly (readonly [string, Result])[]): Reading {
  const values: Record<string, Json> = {};
  const errors: Record<string, string> = {};
  for (const [key, { value, error }] of results) {
    if (value !== undefined) values[key] = value;
    if (error) errors[key] = error;
  }
  return { values, errors };
}

export type FileKind =
  "settings" | "defaultsFile" | "textFile" | "constraints" | "segment" | "rollout" | "experiment";

/** A revision with one feature alone, or else with only its defaults. */
export type Alone = readonly [Revision, Feature | undefined];

/** One side of a comparison. */
export class Revision {
  readonly features: ReadonlyMap<string, Feature>;
  readonly #snapshot: Snapshot;
  readonly #directoryNames: readonly string[];
  readonly #affected: readonly string[][];
  #defaults: Reading | undefined;

  constructor(snapshot: Snapshot, directoryNames: readonly string[]) {
    this.features = new Map(snapshot.catalog.features.map((feature) => [feature.name, feature]));
    this.#snapshot = snapshot;
    this.#directoryNames = directoryNames;
    this.#affected = affectedKeys(snapshot.catalog);
  }

  /** Every key, with no feature. */
  get defaults(): Reading {
    this.#defaults ??= readingOf(this.#snapshot.catalog.keys.names().map((key) => [key, this.#read(key)]));
    return this.#defaults;
  }

  /** Reads keys on two sides. What neither side's feature can change may be left out of both readings. */
  static readBoth(keys: Iterable<string>, ...sides: [Alone, Alone]): [Reading, Reading] {
    const excerpt = new Excerpt(
      sides.map(
        ([revision, feature]): Side => ({
          snapshot: revision.#snapshot,
          applied: expand(feature ? [feature] : []),
        }),
      ),
    );
    // What fails in the defaults may lie outside the excerpt.
    const isSound = (key: string): boolean =>
      sides.every(([{ defaults }]) => !Object.hasOwn(defaults.errors, key));
    const parts = Array.from(keys, (key) => [key, isSound(key) && excerpt.read(key)] as const);
    return sides.map(([revision, feature], index) =>
      readingOf(
        parts.map(([key, part]) => [key, part ? { value: part[index] } : revision.#read(key, feature)]),
      ),
    ) as [Reading, Reading];
  }

  keysAffectedBy(feature: Feature | undefined): readonly string[] {
    return (feature && this.#affected[feature.id]) ?? [];
  }

  #read(key: string, feature?: Feature): Result {
    const { catalog, reader } = this.#snapshot;
    if (!catalog.keys.has(key)) return {};
    const findings = new Findings();
    const value = findings.attempt(() => reader.readAlone(key, feature ? [feature] : []) as Json);
    return { value, error: findings.errors.map(({ message }) => message).join(" ") };
  }

  /** The content of the files of one kind, by name. */
  files(kind: FileKind): Map<string, Json> {
    const { content, experiments, rollouts, segments, texts } = this.#snapshot.catalog;
    switch (kind) {
      case "experiment":
        return new Map(experiments.map(({ name, document }) => [name, document.data]));
      case "rollout":
        return new Map(rollouts.map(({ feature, document }) => [feature.name, document.data]));
      case "segment":
        return new Map(segments.all.map(({ name, document }) => [name, document.data]));
      case "constraints":
        return new Map(
          content.directories
            .flatMap(({ documents }) => documents.filter((each) => kindOfFile(each) === "constraints"))
            .map((document) => [this.#nameOf(document), document.data]),
        );
      case "defaultsFile":
        return new Map(this.#defaultsFiles().map((document) => [this.#nameOf(document), document.data]));
      case "textFile":
        return new Map(
          texts.flatMap((files, index) =>
            [...files].map(([path, text]) => [this.#within(index, path), text]),
          ),
        );
      case "settings":
        return new Map(
          content.directories.map(({ settings: { configurableValues, ...others } }, index) => [
            this.#within(index, ".optify/config.json"),
            { areConfigurableValuesEnabled: configurableValues, ...others } as JsonObject,
          ]),
        );
    }
  }

  /** Whether the defaults file of this name is applied, which those of other environments aren't. */
  applies(name: string): boolean {
    return this.#snapshot.catalog.defaultsFiles.some(({ document }) => this.#nameOf(document) === name);
  }

  #defaultsFiles(): Document[] {
    const { defaultsFiles, otherDefaults } = this.#snapshot.catalog;
    return [...defaultsFiles, ...otherDefaults].map(({ document }) => document);
  }

  #nameOf(document: Document): string {
    const { directories } = this.#snapshot.catalog.content;
    const index = directories.findIndex(({ documents }) => documents.includes(document));
    return this.#within(index, document.name);
  }

  /** Each of several directories may have a file of the same name. */
  #within(index: number, name: string): string {
    if (this.#directoryNames.length === 1) return name;
    return `${this.#directoryNames[index]?.replace(/[/\\]+$/, "")}/${name}`;
  }
}
