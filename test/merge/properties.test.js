import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { errorOf } from "../support/errors.js";
import { isDeeplyFrozen } from "../support/loading.js";
import { fc } from "../support/seeded.js";

const KEYS = ["a", "b", "c"];
const NAMES = ["f0", "f1", "f2", "f3", "f4"];

// So few keys make layers meet at the same paths, with values of different kinds.
const objectOf = (value) =>
  fc.dictionary(fc.constantFrom(...KEYS), value, { maxKeys: 3, noNullPrototype: true });
const scalar = fc.constantFrom(0, 1, "", "x", true, null);
const marker = (name, value) => value.map((each) => ({ [name]: each }));

function valueOfDepth(depth) {
  if (depth === 0) return scalar;
  const object = objectOf(valueOfDepth(depth - 1));
  const array = fc.array(fc.oneof(scalar, object), { maxLength: 2 });
  return fc.oneof(
    { weight: 8, arbitrary: object },
    { weight: 2, arbitrary: scalar },
    { weight: 3, arbitrary: array },
    marker("$append", array),
    marker("$replace", object),
    marker("$delete", fc.constant(true)),
  );
}

const options = objectOf(valueOfDepth(3));
const feature = (name, index) =>
  fc.record(
    {
      metadata: fc.constant({ aliases: [`alias-${name}`] }),
      imports: fc.shuffledSubarray(NAMES.slice(0, index), { maxLength: Math.min(index, 2) }),
      options,
    },
    { noNullPrototype: true },
  );
const content = fc.record(
  {
    defaults: options,
    features: fc
      .tuple(...NAMES.map(feature))
      .map((all) => Object.fromEntries(all.map((f, i) => [NAMES[i], f]))),
  },
  { noNullPrototype: true },
);
const request = fc.record(
  {
    names: fc.array(fc.constantFrom(...NAMES), { maxLength: 5 }),
    byAlias: fc.boolean(),
    overrides: fc.option(options, { nil: undefined, freq: 2 }),
  },
  { noNullPrototype: true },
);

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const BAD_APPEND = Symbol("bad append");

/** The rules of merging, one layer at a time. */
function lay(below, value) {
  if (Array.isArray(value)) return value.map((item) => lay(undefined, item));
  if (!isObject(value)) return value;
  if (value.$delete) return undefined;
  if (value.$replace) return lay(undefined, value.$replace);
  if (value.$append) {
    if (below !== undefined && !Array.isArray(below)) throw BAD_APPEND;
    return [...(below ?? []), ...lay(undefined, value.$append)];
  }
  const result = isObject(below) ? { ...below } : {};
  for (const [key, child] of Object.entries(value)) {
    result[key] = lay(result[key], child);
    if (result[key] === undefined) delete result[key];
  }
  return result;
}

function layersOf({ defaults, features }, { names, overrides }) {
  const expand = (name) => [...features[name].imports.flatMap(expand), name];
  const order = names.flatMap(expand).filter((name, index, all) => all.lastIndexOf(name) === index);
  return [defaults, ...order.map((name) => features[name].options), overrides ?? {}];
}

function expectFold(read, layers) {
  let expected;
  try {
    expected = layers.reduce(lay, undefined);
  } catch (error) {
    if (error !== BAD_APPEND) throw error;
    return expect(errorOf(read).code).toBe("INVALID_OPTIONS");
  }
  const result = read();
  expect(result).toStrictEqual(expected);
  expect(isDeeplyFrozen(result)).toBe(true);
}

function holdsFrozen(value) {
  return typeof value === "object" && value !== null
    ? Object.isFrozen(value) || Object.values(value).some(holdsFrozen)
    : false;
}

test.each([undefined, { max: 2 }, false])(
  "with the cache setting %j, reads equal a naive fold and leave their inputs alone",
  (cache) => {
    fc.assert(
      fc.property(content, fc.array(request, { minLength: 1, maxLength: 4 }), (set, requests) => {
        const before = structuredClone([set, requests]);
        const provider = createProvider(set, { cache });
        const all = [set.defaults, ...Object.values(set.features).map((each) => each.options)];
        for (const each of [...requests, ...requests]) {
          const names = each.names.map((name) => (each.byAlias ? `ALIAS-${name}` : name));
          const layers = layersOf(set, each);
          const { overrides } = each;
          for (const key of new Set(all.flatMap(Object.keys))) {
            const values = layers.filter((layer) => key in layer).map((layer) => layer[key]);
            expectFold(() => provider.getOptions(key, names, { overrides }), values);
          }
          expectFold(() => provider.getAllOptions(names, { overrides }), layers);
        }
        expect([set, requests]).toStrictEqual(before);
        expect(holdsFrozen([set, requests])).toBe(false);
      }),
    );
  },
);
