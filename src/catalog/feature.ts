import type { Document } from "../model/content.js";
import type { Json, JsonObject } from "../model/json.js";
import type { Layer } from "../model/layer.js";
import type { Condition } from "../targeting/conditions.js";

export interface Metadata {
  readonly aliases?: readonly string[] | null;
  readonly owners?: string | readonly string[] | null;
  readonly details?: Json;
  readonly bestBeforeDate?: string | null;
  readonly isPersistent?: boolean | null;
}

export interface FeatureFile {
  readonly metadata: Metadata;
  readonly imports: readonly string[];
  readonly conditions: JsonObject | undefined;
  readonly options: JsonObject;
}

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

export function namesOf(features: readonly Feature[]): readonly string[] {
  return Object.freeze(features.map(({ name }) => name));
}
