import type { Bundle } from "./catalog/bundle.js";
import type { FeatureSet } from "./catalog/memory.js";
import type { CoreProvider } from "./provider/api.js";
import { BaseProvider } from "./provider/base-provider.js";
import { coreSnapshot } from "./provider/core-snapshot.js";
import type { Settings } from "./provider/setting-types.js";
import type { Schemas, Untyped } from "./provider/types.js";

export { OptifoldError } from "./model/error.js";
export type * from "./provider/public-types.js";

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
