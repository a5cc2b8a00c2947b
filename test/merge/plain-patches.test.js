import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { isDeeplyFrozen } from "../support/loading.js";
import { fc } from "../support/seeded.js";

// Few keys make patches meet. Some are inherited by every object, or are ordered as numbers, or mean something to the fold.
const KEYS = ["a", "b", "7", "constructor", "toString", "$type", "values"];
const objectOf = (value) =>
  fc.dictionary(fc.constantFrom(...KEYS), value, { maxKeys: 4, noNullPrototype: true });
const scalar = fc.constantFrom(0, "", "x", true, null);

function objectOfDepth(depth) {
  if (depth === 0) return objectOf(scalar);
  const object = objectOfDepth(depth - 1);
  return objectOf(fc.oneof({ weight: 8, arbitrary: object }, scalar, fc.array(object, { maxLength: 1 })));
}

test("plain patches give what the general fold gives, in the same order of keys, and change no layer", () => {
  fc.assert(
    fc.property(fc.array(objectOfDepth(2), { minLength: 2, maxLength: 6 }), ([base, ...patches]) => {
      const names = patches.map((_, index) => `f${index}`);
      const features = Object.fromEntries(patches.map((key, index) => [names[index], { options: { key } }]));
      // A marker sends the whole key through the general fold, and this one changes nothing.
      features.general = { options: { key: { absent: { $delete: true } } } };
      const provider = createProvider({ defaults: { key: base }, features }, { cache: false });
      for (const list of [names, names.toReversed(), names.slice(-1), []]) {
        const value = provider.getOptions("key", list);
        expect(JSON.stringify(value)).toBe(JSON.stringify(provider.getOptions("key", [...list, "general"])));
        expect(isDeeplyFrozen(value)).toBe(true);
      }
      expect(JSON.stringify(provider.getOptions("key", []))).toBe(JSON.stringify(base));
    }),
    { numRuns: 1000 },
  );
});
