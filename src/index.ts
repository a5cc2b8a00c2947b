import { inputsOf, Loader } from "./live/loader.js";
import type { Provider } from "./live/node-provider.js";
import { NodeProvider } from "./live/node-provider.js";
import { Reloader } from "./live/reloader.js";
import { Findings } from "./model/error.js";
import type { Settings } from "./provider/settings.js";
import type { Untyped } from "./provider/type-inference.js";
import type { Schemas } from "./read/schemas.js";
import type { Bundle } from "./sources/bundle.js";
import { directoriesFrom } from "./sources/directories.js";
import type { FeatureSet } from "./sources/memory.js";
import type { Source } from "./sources/source.js";

export type * from "./core.js";
export type { ReloadEvent } from "./live/events.js";
export type { Provider } from "./live/node-provider.js";
export { OptifoldError } from "./model/error.js";
export type { Source } from "./sources/source.js";

/**
 * Loads and checks feature directories or sources. It rejects with all of their problems at once.
 *
 * @example
 * const provider = await loadProvider("features", { watch: true });
 */
export async function loadProvider<S extends Schemas = Schemas>(
  from: string | URL | Source | readonly (string | URL | Source)[],
  settings: Settings<S> = {},
): Promise<Provider<Untyped, S>> {
  const reloader = await new Reloader(new Loader(inputsOf(from), settings as object)).start();
  return new NodeProvider(reloader) as Provider<Untyped, S>;
}

/**
 * `loadProvider` for code that can't await. It takes directories, but not sources.
 *
 * @example
 * const provider = loadProviderSync(new URL("features", import.meta.url));
 */
export function loadProviderSync<S extends Schemas = Schemas>(
  from: string | URL | readonly (string | URL)[],
  settings: Settings<S> = {},
): Provider<Untyped, S> {
  return new NodeProvider(
    new Reloader(new Loader(inputsOf(from), settings as object)).startSync(),
  ) as Provider<Untyped, S>;
}

/**
 * Serves a bundle, or features held in memory.
 *
 * @example
 * const provider = createProvider({ defaults: { limit: 10 }, features: { big: { options: { limit: 99 } } } });
 */
export function createProvider<S extends Schemas = Schemas>(
  content: Bundle | FeatureSet,
  settings: Settings<S> = {},
): Provider<Untyped, S> {
  const findings = new Findings();
  const loader = new Loader(directoriesFrom(content, findings), settings as object);
  return new NodeProvider(new Reloader(loader).startSync(findings.errors)) as Provider<Untyped, S>;
}
