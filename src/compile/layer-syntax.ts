import type { Content, Directory } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { OWN_FORMAT } from "../model/file-format.js";
import type { Node, Site } from "../model/layer.js";
import type { Interpolated } from "../resolve/placeholder-syntax.js";
import { LiquidSources } from "./liquid-sources.js";
import type { CatalogSettings } from "./settings.js";

/** What a layer's values may mean, which depends on where the layer comes from. */
export interface LayerSyntax {
  readonly markers: boolean;
  readonly inferSlotStrings?: boolean;
  /** With `false`, a configurable value gets a warning. Overrides leave it out, as a warning couldn't help them. */
  readonly configurableValues?: boolean;
  /** Strings are text and nothing else. */
  readonly verbatim?: boolean;
  /** With placeholders on, the list that each string holding one is added to. */
  readonly interpolated?: Interpolated[];
  /** Placeholders are on for another directory, and this one doesn't say. */
  readonly mayWantPlaceholders?: boolean;
  /** The node for a string that is the `liquid` or `file` of a configurable string. */
  readonly liquidSource?: (text: string, site: Site) => Node | undefined;
}

/**
 * Says which syntax each directory's layers have. Settings in code win over a directory's own. An `undefined`
 * directory stands for the `defaults` setting, which goes by the settings of all the directories.
 */
export class LayerSyntaxes {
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

  of(directory: Directory | undefined, interpolated: Interpolated[]): LayerSyntax {
    const { format = OWN_FORMAT, inferSlotStrings, placeholders } = this.settings;
    const homes = this.#homes(directory);
    // A bundle's placeholders are parsed even when the code has them off, so that it can be refused.
    const isBundled =
      directory !== undefined && !directory.onDisk && Boolean(directory.settings.placeholders);
    const fills =
      isBundled || (placeholders ?? homes.some((home) => home.onDisk && home.settings.placeholders));
    const infers = inferSlotStrings ?? homes.every(({ settings }) => settings.inferSlotStrings !== false);
    return {
      markers: format.markers,
      inferSlotStrings: format.slotStrings && infers,
      configurableValues: this.configurableValues(directory),
      interpolated: fills && format.placeholders ? interpolated : undefined,
      mayWantPlaceholders:
        format.placeholders &&
        !fills &&
        (placeholders ?? directory?.settings.placeholders) === undefined &&
        this.content.directories.some((other) => other.onDisk && other.settings.placeholders),
      liquidSource: this.configurableValues(undefined)
        ? (text, site) => this.sources.sourceAt(text, site, directory)
        : undefined,
    };
  }
}
