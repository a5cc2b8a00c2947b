import { coreSnapshot } from "./provider/core-snapshot.js";
import type { CoreProvider } from "./provider/provider.js";
import { BaseProvider } from "./provider/provider.js";
import type { Settings } from "./provider/settings.js";
import type { Untyped } from "./provider/type-inference.js";
import type { Schemas } from "./read/schemas.js";
import type { Bundle } from "./sources/bundle.js";
import type { FeatureSet } from "./sources/memory.js";

export type { Assignment } from "./catalog/experiment.js";
export type { FeatureInfo } from "./catalog/feature-info.js";
export type { ErrorCode, Problem } from "./model/error.js";
export { OptifoldError } from "./model/error.js";
export type { Json } from "./model/json.js";
export type { Exposure } from "./provider/exposures.js";
export type { CoreProvider } from "./provider/provider.js";
export type { Selection } from "./provider/selection.js";
export type { Settings } from "./provider/settings.js";
export type { FeatureTypes } from "./provider/type-inference.js";
export type { CacheStats } from "./read/cache.js";
export type { Explanation, Setter } from "./read/explain.js";
export type { Schema } from "./read/schemas.js";
export type { RequestOptions } from "./select/request-options.js";
export type { Why, WhyReason, WhyStep } from "./select/why.js";
export type { Bundle } from "./sources/bundle.js";
export type { FeatureSet } from "./sources/memory.js";

/**
 * Serves a bundle, or features held in memory, where there is no Node.js and no `eval`.
 *
 * @example
 * const provider = createProvider(await response.json());
 */
export function createProvider<S extends Schemas = Schemas>(
  content: Bundle | FeatureSet,
  settings: Settings<S> = {},
): CoreProvider<Untyped, S> {
  return new BaseProvider({ snapshot: coreSnapshot(content, settings as object) }) as CoreProvider<
    Untyped,
    S
  >;
}
