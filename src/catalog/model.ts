import type { Content, Document, OnMissing } from "../model/content.js";
import type { Layer } from "../model/layer.js";
import type { Path } from "../model/path.js";
import type { Interpolated } from "../resolve/placeholder-syntax.js";
import type { Range } from "./bucketing.js";
import type { Condition } from "./conditions.js";
import type { FeatureFile } from "./feature-file.js";
import type { KeyIndex } from "./keys.js";
import type { NameIndex } from "./names.js";

/** A compiled feature. A defaults file is one too, though it has no name to be selected by. */
export interface Feature {
  /** Small and dense, so that a read can work with integers. */
  readonly id: number;
  readonly name: string;
  readonly document: Document;
  readonly parts: FeatureFile;
  readonly layer: Layer;
  readonly condition: Condition | undefined;
  readonly imports: Feature[];
  /** The features that import this one directly. */
  readonly dependents: Feature[];
}

/** The variant of an experiment that a request falls into. */
export interface Assignment {
  readonly experiment: string;
  readonly variant: string;
}

export interface Variant {
  readonly assignment: Assignment;
  /** The buckets that it owns, with coverage applied. */
  readonly range: Range;
  readonly features: readonly Feature[];
}

export interface Experiment {
  readonly name: string;
  readonly document: Document;
  readonly unit: Path;
  readonly seed: string;
  readonly condition: Condition | undefined;
  readonly group: { readonly name: string; readonly range: Range } | undefined;
  readonly variants: readonly Variant[];
}

/** The settings that decide what a catalog holds. */
export interface CatalogSettings {
  readonly environment?: string;
  readonly configurableValues?: boolean;
  readonly inferSlotStrings?: boolean;
  readonly placeholders?: boolean | { readonly onMissing?: OnMissing };
  readonly env?: { readonly prefix: string };
  readonly args?: readonly string[];
  /** Read the files as Optify does, without our additions to the format. */
  readonly optifyOnly?: boolean;
  /** An environment without a defaults file is no error. */
  readonly anyEnvironment?: boolean;
}

/** Everything that was loaded, checked and compiled. It never changes; a reload makes another. */
export interface Catalog {
  readonly content: Content;
  /** Sorted by name; a feature's `id` is its index. */
  readonly features: readonly Feature[];
  readonly names: NameIndex;
  readonly keys: KeyIndex;
  /** The layers under every selection, lowest first. */
  readonly defaults: readonly Layer[];
  /** The `_defaults` files in force, lowest first. */
  readonly defaultsFiles: readonly Feature[];
  /** The `_defaults` files of the other environments. */
  readonly otherDefaults: readonly Feature[];
  /** The last of `defaults`: one for each environment variable and argument. */
  readonly outsideLayers: readonly Layer[];
  /** Sorted by name. */
  readonly experiments: readonly Experiment[];
  /** For each directory, the text files that features refer to. */
  readonly texts: readonly ReadonlyMap<string, string>[];
  /** The strings of the defaults and features that hold placeholders. */
  readonly interpolated: readonly Interpolated[];
  readonly optifyOnly: boolean;
  readonly configurableValues: boolean;
  readonly onMissing: OnMissing;
}
