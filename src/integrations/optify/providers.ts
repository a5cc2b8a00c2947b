import { checkListener } from "../../live/events.js";
import { inputsOf, Loader } from "../../live/loader.js";
import { Reloader } from "../../live/reloader.js";
import type { Settings } from "../../provider/settings.js";
import { type BuilderOptions, optionalArgument, WatcherOptions } from "./arguments.js";
import { OPTIFY_FORMAT } from "./file-format.js";
import { OptionsReads } from "./reads.js";

function start(directories: readonly string[], settings: Settings): Reloader {
  // Optify reports absolute paths.
  const inputs = inputsOf(directories).map((input) =>
    "absolute" in input ? { ...input, shown: input.absolute } : input,
  );
  return new Reloader(new Loader(inputs, settings, { format: OPTIFY_FORMAT }), false).startSync();
}

/**
 * The `OptionsProvider` of `@optify/config`.
 *
 * @example
 * const config = OptionsProvider.build("features").getOptions("myConfig", ["A", "B"], schema);
 */
export class OptionsProvider extends OptionsReads {
  static build(directory: string, builderOptions?: BuilderOptions | null): OptionsProvider {
    return OptionsProvider.buildFromDirectories([directory], builderOptions);
  }

  static buildFromDirectories(
    directories: readonly string[],
    builderOptions?: BuilderOptions | null,
  ): OptionsProvider {
    return new OptionsProvider(start(directories, {}), builderOptions);
  }
}

/** An `OptionsProvider` that reloads on change. It doesn't keep the process alive. */
export class OptionsWatcher extends OptionsReads {
  readonly #reloader: Reloader;
  #lastModified = Date.now();

  private constructor(reloader: Reloader, builderOptions: BuilderOptions | null | undefined) {
    super(reloader, builderOptions);
    this.#reloader = reloader;
    reloader.events.on("settled", (changedPaths) => {
      if (changedPaths.length > 0) this.#lastModified = Date.now();
    });
  }

  static build(
    directory: string,
    builderOptions?: BuilderOptions | null,
    watcherOptions?: WatcherOptions | null,
  ): OptionsWatcher {
    return OptionsWatcher.buildFromDirectories([directory], builderOptions, watcherOptions);
  }

  static buildFromDirectories(
    directories: readonly string[],
    builderOptions?: BuilderOptions | null,
    watcherOptions?: WatcherOptions | null,
  ): OptionsWatcher {
    const debounceMs = optionalArgument(WatcherOptions, watcherOptions)?.getDebounceDurationMs() ?? undefined;
    return new OptionsWatcher(start(directories, { watch: { debounceMs } }), builderOptions);
  }

  static buildWithOptions(directory: string, watcherOptions: WatcherOptions): OptionsWatcher {
    return OptionsWatcher.build(directory, null, watcherOptions);
  }

  static buildFromDirectoriesWithOptions(
    directories: readonly string[],
    watcherOptions: WatcherOptions,
  ): OptionsWatcher {
    return OptionsWatcher.buildFromDirectories(directories, null, watcherOptions);
  }

  /** The listener is called after each reload. The paths are absolute. */
  addListener(listener: (error: null, event: { changedPaths: string[] }) => unknown): void {
    checkListener(listener);
    this.#reloader.events.on(
      "settled",
      (paths) => paths.length > 0 && listener(null, { changedPaths: [...paths] }),
    );
  }

  /** When the files were last loaded, in milliseconds since the epoch. */
  lastModified(): number {
    return this.#lastModified;
  }
}
