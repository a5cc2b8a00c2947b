import { checkSettings, oneOf, wholeNumber } from "../../model/arguments.js";
import { failure, messageOf } from "../../model/error.js";
import type { Preferences } from "./view.js";

/** Keeps what the classes hold out of their public API. */
export const HELD: unique symbol = Symbol.for("optifold held");

/** Names the class of an argument, since `instanceof` would refuse one made by another copy of the package. */
const KIND = Symbol.for("optifold kind");

/** Refuses all but a `type` or nothing. Anything else in its place, such as the next argument, would pass for the defaults. */
export function optionalArgument<T>(type: new () => T, given: T | null | undefined): T | undefined {
  if (given === undefined || given === null) return undefined;
  if (Object(given)[KIND] === type.prototype[KIND]) return given;
  const hint = "Check the order of the arguments, and pass null for one that is left out.";
  throw failure("INVALID_SETTINGS", `This argument must be an instance of ${type.name}.`, hint);
}

/** Going through JSON copies the value, as Optify does on its way to Rust. */
function fromJson(json: () => string | null | undefined, subject: string): object | null {
  try {
    return JSON.parse(json() ?? "null");
  } catch (error) {
    throw failure("INVALID_SETTINGS", `The ${subject} aren't valid JSON: ${messageOf(error)}`);
  }
}

export class GetOptionsPreferences {
  readonly [HELD]: Preferences = { configurableValues: false };

  /** The directory must enable them too. */
  enableConfigurableValues(): void {
    this[HELD].configurableValues = true;
  }

  disableConfigurableValues(): void {
    this[HELD].configurableValues = false;
  }

  areConfigurableValuesEnabled(): boolean {
    return this[HELD].configurableValues;
  }

  enableConfigurableStrings(): void {
    this.enableConfigurableValues();
  }

  disableConfigurableStrings(): void {
    this.disableConfigurableValues();
  }

  areConfigurableStringsEnabled(): boolean {
    return this.areConfigurableValuesEnabled();
  }

  setConstraints(constraints?: object | null): void {
    this[HELD].constraints = fromJson(() => JSON.stringify(constraints), "constraints");
  }

  setConstraintsJson(json?: string | null): void {
    this[HELD].constraints = fromJson(() => json, "constraints");
  }

  setOverrides(overrides?: object | null): void {
    this[HELD].overrides = fromJson(() => JSON.stringify(overrides), "overrides");
  }

  setOverridesJson(json?: string | null): void {
    this[HELD].overrides = fromJson(() => json, "overrides");
  }

  hasOverrides(): boolean {
    return (this[HELD].overrides ?? null) !== null;
  }

  /** Only canonical names are then accepted. */
  setSkipFeatureNameConversion(skips: boolean): void {
    this[HELD].skipFeatureNameConversion = skips;
  }
}

/** Asks for the same instance for the same key, features and schema. */
export class CacheOptions {}

export class CacheInitOptions {
  /** By default 10,000 results. */
  readonly maxSize: number | undefined;

  constructor(maxSize?: number | null) {
    this.maxSize = maxSize ?? undefined;
    checkSettings({ maxSize: this.maxSize }, { maxSize: wholeNumber(1, 10_000_000) });
  }
}

export class WatcherOptions {
  #debounceMs: number | null = null;

  setDebounceDurationMs(milliseconds: number): void {
    checkSettings({ milliseconds }, { milliseconds: { ...wholeNumber(0), required: true } });
    this.#debounceMs = milliseconds;
  }

  getDebounceDurationMs(): number | null {
    return this.#debounceMs;
  }
}

export type TrackingMode = "NONE" | "CONFIGURABLE_STRINGS" | "KEY_NAME";

export class BuilderOptions {
  [HELD]: TrackingMode = "NONE";

  /** Chooses what `getFeaturesReferencingFile` knows. `"KEY_NAME"` counts any key named `file`. */
  setTrackFileReferencesMode(mode: TrackingMode): void {
    checkSettings(
      { mode },
      { mode: { ...oneOf("NONE", "CONFIGURABLE_STRINGS", "KEY_NAME"), required: true } },
    );
    this[HELD] = mode;
  }
}

const ARGUMENTS = { GetOptionsPreferences, CacheInitOptions, WatcherOptions, BuilderOptions };
for (const [value, type] of Object.entries(ARGUMENTS)) Object.defineProperty(type.prototype, KIND, { value });
