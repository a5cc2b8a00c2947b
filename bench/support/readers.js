import { deepmergeFastUnsafeCustom } from "deepmerge-ts";
import { LRUCache } from "lru-cache";
import { createProvider } from "optifold";
import ycb from "ycb";
import { inMemory, KEYS } from "./data.js";

// Each takes the data, and gives a function from a request to its options.

function optifold(data) {
  const provider = createProvider(inMemory(data));
  return ({ key, names }) => provider.getOptions(key, names);
}

/** What one would write first. It neither freezes nor checks anything. */
function baseline({ defaults, features }) {
  const canonical = new Map(
    features.flatMap(({ name, alias }) => [name, alias].map((each) => [each.toLowerCase(), name])),
  );
  const options = new Map(features.map(({ name, file }) => [name, file.options]));
  const merge = deepmergeFastUnsafeCustom({ mergeArrays: false });
  const cache = new LRUCache({ max: 10_000 });
  return ({ key, names }) => {
    const resolved = names.map((name) => canonical.get(name.toLowerCase()));
    const id = JSON.stringify([key, resolved]);
    let value = cache.get(id);
    if (value === undefined) {
      value = merge(defaults[key], ...resolved.map((name) => options.get(name)[key]).filter(Boolean));
      cache.set(id, value);
    }
    return value;
  };
}

/** One instance for each key, in which each of the key's features is a dimension. It is handed a ready context. */
function withYcb({ defaults, features }) {
  const instanceFor = (key) => {
    const own = features.filter((feature) => feature.key === key);
    // The first dimension wins, whereas with features it is the last.
    const dimensions = own.toReversed().map(({ alias }) => ({ [alias]: { on: null } }));
    const sections = own.map(({ alias, file }) => ({ settings: [`${alias}:on`], ...file.options[key] }));
    return new ycb.Ycb([{ dimensions }, { settings: ["main"], ...defaults[key] }, ...sections]);
  };
  const instances = new Map(KEYS.map((key) => [key, instanceFor(key)]));
  return ({ key, context }) => instances.get(key).read(context);
}

/** Only looks the names up, which any implementation has to do. */
function floor({ features }) {
  const ids = new Map(features.map(({ alias }, id) => [alias, id]));
  return ({ names }) => {
    let sum = 0;
    for (let index = 0; index < names.length; index++) sum += ids.get(names[index]);
    return sum;
  };
}

export const READERS = { optifold, baseline, ycb: withYcb, floor };
