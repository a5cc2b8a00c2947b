import type { Catalog } from "../../catalog/catalog.js";
import { expand } from "../../catalog/imports.js";
import { environmentOf } from "../../model/content.js";
import { Findings, type Problem } from "../../model/error.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { keysOf } from "../../read/reader.js";
import { inEnvironment } from "../in-environment.js";

/** The directory as it is loaded, or under one more environment. */
export interface Trial {
  readonly environment: string | undefined;
  /** It is absent if there are `loadErrors`. */
  readonly snapshot: Snapshot | undefined;
  readonly loadErrors: readonly Problem[];
  /** The keys whose reads can fail here, and haven't been tried without the environment. */
  readonly keys: ReadonlySet<string>;
}

/** The keys that depend on something in the environment's own files. */
function keysAtStake({ defaultsFiles, keys }: Catalog): string[] {
  const files = expand(defaultsFiles.filter(environmentOf));
  const own = keysOf(files.map(({ layer }) => layer));
  return keys.names().filter((key) => [...(keys.plan(key)?.keys ?? [])].some((each) => own.has(each)));
}

function trialIn(loaded: Snapshot, environment: string): Trial {
  const findings = new Findings();
  const snapshot = findings.attempt(() => inEnvironment(loaded, environment));
  const keys = new Set(snapshot && keysAtStake(snapshot.catalog));
  return { environment, snapshot, loadErrors: findings.errors, keys };
}

/** With no environment chosen, each of them is tried, as it would otherwise first fail in production. */
export function trialsOf(snapshot: Snapshot): Trial[] {
  const { catalog, configuration } = snapshot;
  const others = configuration.catalog.environment === undefined ? catalog.otherDefaults : [];
  const environments = new Set(others.map((file) => environmentOf(file) as string));
  return [
    { environment: undefined, snapshot, loadErrors: [], keys: new Set(catalog.keys.names()) },
    ...[...environments].map((environment) => trialIn(snapshot, environment)),
  ];
}
