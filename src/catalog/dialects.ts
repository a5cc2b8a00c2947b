import type { Content, Directory } from "../model/content.js";
import type { Findings } from "../model/error.js";
import type { Interpolated } from "../resolve/placeholder-syntax.js";
import type { Dialect } from "./layers.js";
import { LiquidSources } from "./liquid-sources.js";
import type { CatalogSettings } from "./model.js";

/** Settings in code win over a directory's own. The `defaults` setting follows any of the directories. */
export class Dialects {
  readonly sources: LiquidSources;

  constructor(
    readonly content: Content,
    readonly settings: CatalogSettings,
    findings: Findings,
  ) {
    this.sources = new LiquidSources(content.directories, findings);
    for (const directory of content.directories) {
      if (!this.configurableValues(directory)) continue;
      for (const { data } of directory.documents) this.sources.mark(data.options);
    }
    if (this.configurableValues(undefined)) for (const { data } of content.defaults) this.sources.mark(data);
  }

  #homes(directory: Directory | undefined): readonly Directory[] {
    return directory ? [directory] : this.content.directories;
  }

  configurableValues(directory: Directory | undefined): boolean {
    return (
      this.settings.configurableValues ??
      this.#homes(directory).some(({ settings }) => settings.configurableValues)
    );
  }

  of(directory: Directory | undefined, interpolated: Interpolated[]): Dialect {
    const { optifyOnly, inferSlotStrings, placeholders } = this.settings;
    const homes = this.#homes(directory);
    // A bundle's placeholders are parsed even when the code has them off, so that it can be refused.
    const isBundled =
      directory !== undefined && !directory.onDisk && Boolean(directory.settings.placeholders);
    const fills =
      isBundled || (placeholders ?? homes.some((home) => home.onDisk && home.settings.placeholders));
    const infers = inferSlotStrings ?? homes.every(({ settings }) => settings.inferSlotStrings !== false);
    return {
      markers: !optifyOnly,
      inferSlotStrings: !optifyOnly && infers,
      configurableValues: this.configurableValues(directory),
      interpolated: fills && !optifyOnly ? interpolated : undefined,
      mayWantPlaceholders:
        !optifyOnly &&
        !fills &&
        (placeholders ?? directory?.settings.placeholders) === undefined &&
        this.content.directories.some((other) => other.onDisk && other.settings.placeholders),
      liquidSource: this.configurableValues(undefined)
        ? (text, site) => this.sources.sourceAt(text, site, directory)
        : undefined,
    };
  }
}
