import type { Catalog } from "../catalog/catalog.js";

/** For each feature, by id, the keys that selecting it can change. */
export function affectedKeys({ features, keys }: Catalog): string[][] {
  const affected = features.map((): string[] => []);
  for (const key of keys.names()) {
    for (const { id } of keys.plan(key)?.features ?? []) affected[id]?.push(key);
  }
  return affected;
}
