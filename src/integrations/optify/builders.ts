import type { WatcherOptions } from "./arguments.js";
import { OptionsProvider, OptionsWatcher } from "./providers.js";

export class OptionsProviderBuilder {
  readonly #directories: string[] = [];

  addDirectory(directory: string): this {
    this.#directories.push(directory);
    return this;
  }

  build(): OptionsProvider {
    return OptionsProvider.buildFromDirectories(this.#directories);
  }
}

export class OptionsWatcherBuilder {
  readonly #directories: string[] = [];
  #watcherOptions: WatcherOptions | undefined;

  addDirectory(directory: string): this {
    this.#directories.push(directory);
    return this;
  }

  withWatcherOptions(watcherOptions: WatcherOptions): this {
    this.#watcherOptions = watcherOptions;
    return this;
  }

  build(): OptionsWatcher {
    return OptionsWatcher.buildFromDirectories(this.#directories, null, this.#watcherOptions);
  }
}
