import type { Content, OnMissing } from "../model/content.js";
import type { FileFormat } from "../model/file-format.js";
import type { Layer } from "../model/layer.js";
import type { Interpolated } from "../resolve/placeholder-syntax.js";
import type { Pointers } from "../targeting/pointers.js";
import type { Segments } from "../targeting/segments.js";
import type { Deciders } from "./deciders.js";
import type { Experiment } from "./experiment.js";
import type { Feature } from "./feature.js";
import type { KeyIndex } from "./key-plans.js";
import type { NameIndex } from "./names.js";
import type { Rollout } from "./rollout.js";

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
  /** In the order of their features. */
  readonly rollouts: readonly Rollout[];
  readonly deciders: Deciders;
  readonly segments: Segments;
  /** What `_constraints` declares, and what the files ask about a request. */
  readonly pointers: Pointers;
  /** The provider's environment, if it has one. */
  readonly environment: string | undefined;
  /** The environments that have a defaults file. */
  readonly environments: readonly string[];
  /** For each directory, the text files that features refer to. */
  readonly texts: readonly ReadonlyMap<string, string>[];
  /** The strings of the defaults and features that hold placeholders. */
  readonly interpolated: readonly Interpolated[];
  readonly format: FileFormat;
  readonly configurableValues: boolean;
  readonly onMissing: OnMissing;
}
