import { Findings } from "../model/error.js";
import { Snapshot } from "../provider/snapshot.js";

/** The same content as a provider in this environment, or in none, would serve it. */
export function inEnvironment(
  { catalog, configuration }: Snapshot,
  environment: string | undefined,
): Snapshot {
  const settings = { ...configuration.catalog, environment, everyEnvironment: false };
  return new Snapshot(catalog.content, { ...configuration, catalog: settings }, new Findings());
}
