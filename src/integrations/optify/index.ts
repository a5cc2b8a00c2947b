export { OptionsProviderBuilder, OptionsWatcherBuilder } from "./builders.js";
export { OptionsMetadata } from "./metadata.js";
export {
  BuilderOptions,
  CacheInitOptions,
  CacheOptions,
  GetOptionsPreferences,
  WatcherOptions,
} from "./preferences.js";
export { OptionsProvider, OptionsWatcher } from "./providers.js";
