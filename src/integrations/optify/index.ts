export {
  BuilderOptions,
  CacheInitOptions,
  CacheOptions,
  GetOptionsPreferences,
  WatcherOptions,
} from "./arguments.js";
export { OptionsProviderBuilder, OptionsWatcherBuilder } from "./builders.js";
export { OptionsMetadata } from "./metadata.js";
export { OptionsProvider, OptionsWatcher } from "./providers.js";
