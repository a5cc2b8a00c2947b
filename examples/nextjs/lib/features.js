import { loadProviderSync } from "optifold";

export const provider = loadProviderSync("features");

/** The features of one user. A real app takes the id from its session, and not from the URL. */
export function featuresFor(id) {
  return provider.select([], { constraints: { user: { id } } });
}
