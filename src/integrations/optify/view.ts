import type { Feature } from "../../catalog/feature.js";
import { failure } from "../../model/error.js";
import { quote } from "../../model/text.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { EntryCache } from "../../read/cache.js";
import { Reader } from "../../read/reader.js";
import { Choice } from "../../select/choice.js";
import { lookUp } from "../../select/names.js";
import { requestFrom } from "../../select/request.js";
import { checkOptions, REQUEST_OPTIONS } from "../../select/request-options.js";

/** Optify's per-call preferences. */
export interface Preferences {
  /** It takes effect only where the directory enables them too. */
  configurableValues: boolean;
  constraints?: object | null;
  overrides?: object | null;
  /** Only canonical names are accepted. */
  skipFeatureNameConversion?: boolean;
}

/** Reads a snapshot as Optify's API and commands do. */
export class OptifyView {
  readonly #plain: Reader;

  constructor(readonly snapshot: Snapshot) {
    const { catalog, rules, schemas, cache } = snapshot.reader;
    const plainCache = new EntryCache(snapshot.configuration.cache, cache.counters);
    this.#plain = new Reader(catalog, { ...rules, configurableValues: false }, schemas, plainCache);
  }

  /** The features that the names stand for and whose conditions hold. */
  filter(names: readonly string[], preferences: Preferences): readonly Feature[] {
    return this.#choose(names, preferences).selected();
  }

  #choose(
    names: readonly string[],
    { constraints, overrides, skipFeatureNameConversion }: Preferences,
  ): Choice {
    checkOptions({ constraints, overrides }, REQUEST_OPTIONS);
    const features = lookUp(this.snapshot.catalog, names, false);
    const converted = skipFeatureNameConversion
      ? features.findIndex(({ name }, index) => name !== names[index])
      : -1;
    if (converted >= 0) {
      const hint = `Names aren't being converted, so write ${quote(features[converted]?.name ?? "")}.`;
      throw failure("UNKNOWN_FEATURE", `There is no feature named ${quote(names[converted] ?? "")}.`, hint);
    }
    const { catalog } = this.snapshot;
    return new Choice(catalog, requestFrom(catalog, features, { constraints, overrides }, false));
  }

  /** Unlike our own read, it throws for a key that the selected features don't have. */
  read(key: string, names: readonly string[], preferences: Preferences): unknown {
    const value = this.#reader(preferences).read(
      key,
      this.snapshot.catalog.keys.plan(key),
      this.#choose(names, preferences),
    );
    if (value !== undefined) return value;
    throw failure(
      "UNKNOWN_KEY",
      `The selected features don't set the key ${quote(key)}.`,
      "Select a feature that does.",
    );
  }

  readAll(names: readonly string[], preferences: Preferences): unknown {
    return this.#reader(preferences).readAll(this.#choose(names, preferences));
  }

  #reader({ configurableValues }: Preferences): Reader {
    return configurableValues ? this.snapshot.reader : this.#plain;
  }
}
