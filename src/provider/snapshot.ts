import type { Catalog } from "../catalog/catalog.js";
import type { Experiment } from "../catalog/experiment.js";
import type { Feature } from "../catalog/feature.js";
import type { FeatureInfo } from "../catalog/feature-info.js";
import { infoOf } from "../catalog/feature-info.js";
import type { KeyPlan } from "../catalog/key-plans.js";
import { verifyPlaceholders } from "../compile/checks/unfillable-placeholders.js";
import { compileInSteps } from "../compile/compile.js";
import type { Content } from "../model/content.js";
import { type Findings, harmlessly, ordered, type Problem } from "../model/error.js";
import { sameJson } from "../model/json.js";
import { runAtOnce, type Steps } from "../model/steps.js";
import { type Counters, EntryCache } from "../read/cache.js";
import { FlagReader, type KeyFlags } from "../read/flags.js";
import { Reader } from "../read/reader.js";
import type { Checker } from "../read/schemas.js";
import { validateAtStart } from "../read/validate-on-start.js";
import { Validated } from "../read/validated.js";
import { OutsideValues } from "../resolve/outside-values.js";
import type { Rules } from "../resolve/resolution.js";
import type { Choice } from "../select/choice.js";
import { revisionInSteps, revisionOf } from "../sources/revision.js";
import type { Configuration } from "./configuration.js";
import { newExposures } from "./exposures.js";

interface Prepared {
  readonly reader: Reader;
  readonly validated: Validated;
}

function* prepare(
  content: Content,
  configuration: Configuration,
  findings: Findings,
  counters: Counters = { hits: 0, misses: 0 },
  earlier?: Validated,
): Steps<Prepared> {
  const { pipes, resolvers, host, conceals, schemas, cache } = configuration;
  const settings = { ...configuration.catalog, readsNothingOutside: conceals === "all" };
  const catalog = yield* compileInSteps(content, settings, findings);
  const rules: Rules = {
    slotStrings: catalog.format.slotStrings,
    configurableValues: catalog.configurableValues,
    onMissing: catalog.onMissing,
    pipes,
    outside:
      conceals === "all" ? undefined : new OutsideValues(resolvers, conceals ? undefined : host.readSecret),
  };
  yield;
  verifyPlaceholders(catalog, rules, findings);
  findings.throwIfAny("INVALID_FEATURES");
  const reader = new Reader(catalog, rules, schemas, new EntryCache(cache, counters));
  const validated = new Validated(reader, earlier);
  yield* validateAtStart(reader, configuration.validateOnStart, findings, validated);
  return { reader, validated };
}

/** All that serves one revision. A reload builds another and swaps it in whole. */
export class Snapshot {
  readonly catalog: Catalog;
  readonly reader: Reader;
  readonly warnings: readonly Problem[];
  readonly #infos = new Map<Feature, FeatureInfo>();
  readonly #validated: Validated;
  #revision: string | undefined;
  #flagReader: FlagReader | undefined;

  /** Throws if the content, its placeholders or its options aren't fit to serve. */
  constructor(
    content: Content,
    readonly configuration: Configuration,
    findings: Findings,
    { reader, validated }: Prepared = runAtOnce(prepare(content, configuration, findings)),
  ) {
    this.catalog = reader.catalog;
    this.reader = reader;
    this.#validated = validated;
    this.warnings = ordered(findings.warnings);
  }

  /** The constructor, with pauses. It carries on the counters of `earlier`, and validates only what differs from it. */
  static *inSteps(
    content: Content,
    configuration: Configuration,
    findings: Findings,
    earlier?: Snapshot,
  ): Steps<Snapshot> {
    const prepared = yield* prepare(
      content,
      configuration,
      findings,
      earlier?.reader.cache.counters,
      earlier ? earlier.#validated : undefined,
    );
    return new Snapshot(content, configuration, findings, prepared);
  }

  /** Hashed on first use, so that a start doesn't wait for it. */
  get revision(): string {
    this.#revision ??= revisionOf(this.catalog.content, this.catalog.texts);
    return this.#revision;
  }

  /** Whether every read gives what it does in another snapshot, outside values included. */
  *servesAs(other: Snapshot): Steps<boolean> {
    if (other === this) return true;
    for (const each of [this, other])
      each.#revision ??= yield* revisionInSteps(each.catalog.content, each.catalog.texts);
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

  /** A read that a request makes, which may be an exposure. `plan` is that of the key. */
  read(key: string, plan: KeyPlan | undefined, choice: Choice, checker?: Checker): unknown {
    const value = this.reader.read(key, plan, choice, checker);
    if (plan) this.expose(choice, plan.experiments);
    return value;
  }

  /** Tells `onExposure` that a request has used what these experiments decide. */
  expose(choice: Choice, experiments: readonly Experiment[]): void {
    const { onExposure } = this.configuration;
    if (!onExposure || !choice.request.participant || experiments.length === 0) return;
    for (const exposure of newExposures(choice, experiments, this.revision))
      void harmlessly(() => onExposure(exposure));
  }

  /** The options under a key as flags. This is no exposure, as the caller may yet refuse the flag. */
  flags(choice: Choice, key: string): KeyFlags {
    this.#flagReader ??= new FlagReader(this.reader);
    return this.#flagReader.read(key, choice);
  }

  info(feature: Feature): FeatureInfo {
    if (!this.#infos.has(feature)) this.#infos.set(feature, infoOf(feature));
    return this.#infos.get(feature) as FeatureInfo;
  }
}
