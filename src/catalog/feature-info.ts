import type { Json } from "../model/json.js";
import type { Feature } from "./feature.js";
import { namesOf } from "./feature.js";

export interface FeatureInfo {
  /** The canonical name. */
  readonly name: string;
  readonly aliases: readonly string[];
  readonly owners: readonly string[];
  readonly details: Json | undefined;
  readonly bestBeforeDate: string | undefined;
  readonly isPersistent: boolean;
  readonly imports: readonly string[];
  /** The features that import this one directly. */
  readonly dependents: readonly string[];
  readonly hasConditions: boolean;
  /** Its file, as messages name it; `undefined` for a feature that was made in memory. */
  readonly path: string | undefined;
}

export function infoOf({
  name,
  parts: { metadata },
  imports,
  dependents,
  condition,
  document,
}: Feature): FeatureInfo {
  return Object.freeze({
    name,
    aliases: Object.freeze(metadata.aliases ?? []),
    owners: Object.freeze([metadata.owners ?? []].flat()),
    details: metadata.details,
    bestBeforeDate: metadata.bestBeforeDate ?? undefined,
    isPersistent: metadata.isPersistent ?? false,
    imports: namesOf(imports),
    dependents: namesOf(dependents),
    hasConditions: condition !== undefined,
    path: document.extension ? document.file : undefined,
  });
}
