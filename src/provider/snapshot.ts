import { compileCatalog } from "../catalog/compile.js";
import type { Catalog, Feature } from "../catalog/model.js";
import { revisionOf } from "../catalog/revision.js";
import { verifyPlaceholders } from "../catalog/verify.js";
import type { Content } from "../model/content.js";
import { type Findings, ordered, type Problem } from "../model/error.js";
import { sameJson } from "../model/json.js";
import { OutsideValues } from "../resolve/outside.js";
import type { Rules } from "../resolve/resolution.js";
import { type Counters, EntryCache } from "./cache.js";
import { Reader } from "./reader.js";
import type { Configuration } from "./settings.js";
import { validateAtStart } from "./start.js";
import type { FeatureInfo } from "./types.js";

/** All that serves one revision. A reload builds another and swaps it in whole. */
export class Snapshot {
  readonly catalog: Catalog;
  readonly reader: Reader;
  readonly warnings: readonly Problem[];
  readonly #infos = new Map<Feature, FeatureInfo>();
  #revision: string | undefined;

  /** Throws if the content, its placeholders or its options aren't fit to serve. */
  constructor(
    content: Content,
    readonly configuration: Configuration,
    findings: Findings,
    counters: Counters = { hits: 0, misses: 0 },
  ) {
    const catalog = compileCatalog(content, configuration.catalog, findings);
    const { pipes, resolvers, host, conceals, schemas, cache } = configuration;
    const rules: Rules = {
      slotStrings: !catalog.optifyOnly,
      configurableValues: catalog.configurableValues,
      onMissing: catalog.onMissing,
      pipes,
      outside:
        conceals === "all" ? undefined : new OutsideValues(resolvers, conceals ? undefined : host.readSecret),
    };
    verifyPlaceholders(catalog, rules, findings);
    findings.throwIfAny("INVALID_FEATURES");
    this.catalog = catalog;
    this.reader = new Reader(catalog, rules, schemas, new EntryCache(cache, counters));
    validateAtStart(this.reader, configuration.validateOnStart, findings);
    this.warnings = ordered(findings.warnings);
  }

  /** Hashed on first use, so that a start doesn't wait for it. */
  get revision(): string {
    this.#revision ??= revisionOf(this.catalog.content, this.catalog.texts);
    return this.#revision;
  }

  /** Whether every read gives what it does in another snapshot, outside values included. */
  servesAs(other: Snapshot): boolean {
    const [mine, theirs] = [this, other].map(({ catalog }) =>
      catalog.outsideLayers.map(({ written }) => written),
    );
    const outside = other.reader.rules.outside;
    return (
      this.revision === other.revision &&
      sameJson(mine, theirs) &&
      (outside === undefined || this.reader.rules.outside?.agreesWith(outside) === true)
    );
  }

  /** Carries on with the cache of a snapshot that serves the same, and with the outside values that fill it. */
  takeOver(earlier: Snapshot): void {
    this.reader.cache.takeOver(earlier.reader.cache);
    Object.assign(this.reader.rules, { outside: earlier.reader.rules.outside });
  }

  info(feature: Feature): FeatureInfo {
    if (!this.#infos.has(feature)) this.#infos.set(feature, describe(feature));
    return this.#infos.get(feature) as FeatureInfo;
  }
}

export function namesOf(features: readonly Feature[]): readonly string[] {
  return Object.freeze(features.map(({ name }) => name));
}

function describe({
  name,
  parts: { metadata },
  imports,
  dependents,
  condition,
  document,
}: Feature): FeatureInfo {
  return Object.freeze({
    name,
    aliases: Object.freeze(metadata.aliases ?? []),
    owners: Object.freeze([metadata.owners ?? []].flat()),
    details: metadata.details,
    bestBeforeDate: metadata.bestBeforeDate ?? undefined,
    isPersistent: metadata.isPersistent ?? false,
    imports: namesOf(imports),
    dependents: namesOf(dependents),
    hasConditions: condition !== undefined,
    path: document.extension ? document.file : undefined,
  });
}
