import type { FeatureInfo } from "../../catalog/feature-info.js";

function orNull(names: readonly string[]): string[] | null {
  return names.length > 0 ? [...names] : null;
}

export class OptionsMetadata {
  readonly #info: FeatureInfo;

  constructor(info: FeatureInfo) {
    this.#info = info;
  }

  name(): string {
    return this.#info.name;
  }

  aliases(): string[] | null {
    return orNull(this.#info.aliases);
  }

  /** One string, as in Optify. A list of owners is joined with commas. */
  owners(): string | null {
    return orNull(this.#info.owners)?.join(", ") ?? null;
  }

  /** The features that import this one directly. */
  dependents(): string[] | null {
    return orNull(this.#info.dependents);
  }

  /** The absolute path of its file. */
  path(): string | null {
    return this.#info.path ?? null;
  }
}
