import type { Feature } from "./feature.js";

/**
 * The features that a list stands for, in the order that they apply: each after its imports, and only at its
 * last place. Features that fail `matters` are left out along with their imports.
 */
export function expand(features: readonly Feature[], matters?: (feature: Feature) => boolean): Feature[] {
  // Going backwards, the first visit to a feature is its last place, and it covers all of its imports.
  const seen = new Set<Feature>();
  const stack = [...features];
  for (let feature = stack.pop(); feature; feature = stack.pop()) {
    if (seen.has(feature) || (matters && !matters(feature))) continue;
    seen.add(feature);
    for (const imported of feature.imports) stack.push(imported);
  }
  return [...seen].reverse();
}
