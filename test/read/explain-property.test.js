import { createProvider } from "optifold";
import { expect, test } from "vitest";
import { fc } from "../support/seeded.js";

const NAMES = ["A", "B", "C", "D"];
const record = (keys) => fc.record(keys, { requiredKeys: [], noNullPrototype: true });

/** Each text is the name of its layer, so a value tells where it came from. Appends go only where arrays do. */
function optionsOf(name, depth = 2) {
  const remove = { $delete: true };
  const text = fc.constantFrom(
    name,
    remove,
    { $type: "ConfigurableString", template: `${name}:<<x>>`, values: {} },
    { $type: "ConfigurableString", template: `${name}:<<x>>`, values: { x: name } },
    { values: { x: name } },
  );
  const list = fc.constantFrom(
    [name],
    [name, { p: name }],
    { $append: [name] },
    { $append: [{ p: name }] },
    remove,
  );
  if (depth === 0) return record({ list, text });
  const inner = optionsOf(name, depth - 1);
  const replacing = inner.map(($replace) => ({ $replace }));
  const child = fc.oneof(fc.constantFrom(name, remove, null), replacing, { arbitrary: inner, weight: 5 });
  return record({ p: child, q: child, list, text });
}

const layerOf = (name) => optionsOf(name).map((k) => ({ k }));

const scenario = fc.record({
  defaults: layerOf("defaults"),
  features: fc.tuple(
    ...NAMES.map((name, index) =>
      fc.record(
        { options: layerOf(name), imports: fc.shuffledSubarray(NAMES.slice(0, index)) },
        { noNullPrototype: true },
      ),
    ),
  ),
  selected: fc.array(fc.constantFrom(...NAMES), { maxLength: 4 }),
  overrides: fc.option(layerOf("overrides"), { nil: undefined }),
});

const nameOf = ({ feature, file }) => feature ?? (file === "overrides" ? file : "defaults");
const valueAt = (root, path) =>
  path.reduce((value, key) => (typeof value === "object" ? value?.[key] : undefined), root);

function pathsIn(value, path) {
  const keys = Array.isArray(value)
    ? [...value.keys()]
    : Object.keys(typeof value === "object" ? (value ?? {}) : {});
  return [path, ...keys.flatMap((key) => pathsIn(value[key], [...path, key]))];
}

function check(each, checkOne) {
  const { defaults, features, selected, overrides } = each;
  const provider = createProvider({
    defaults,
    features: Object.fromEntries(features.map((f, i) => [NAMES[i], f])),
  });
  const selection = provider.select(selected, { overrides });
  const [result, base] = [selection.getAllOptions(), provider.getAllOptions([])];
  // What lies under a `text` in the defaults may since have become the parts of a template, which aren't values.
  const earlier = pathsIn(base.k, ["k"]).filter((path) => !path.slice(0, -1).includes("text"));
  for (const path of [...pathsIn(result.k, ["k"]), ...earlier]) {
    checkOne({
      path,
      value: valueAt(result, path),
      usual: valueAt(base, path),
      explanation: selection.explain(path),
      provider,
    });
  }
}

test("explain has the value that getOptions does, and names the layers that it came from", () => {
  const seen = { texts: 0, templates: 0, removals: 0 };
  const property = fc.property(scenario, (each) =>
    check(each, ({ value, usual, explanation }) => {
      const { setBy, mergedWith, overrode, template, slots } = explanation;
      expect(explanation.value).toEqual(value);
      if (value === undefined) {
        // What the defaults had can only be gone by a later layer's doing.
        seen.removals++;
        expect(setBy).toBeDefined();
        if (typeof usual === "string" && !usual.includes(":"))
          expect(overrode.map(nameOf)).toContain("defaults");
      } else if (typeof value === "string" && value.includes(":")) {
        seen.templates++;
        const fillers = slots.map((slot) => (slot.setBy ? nameOf(slot.setBy) : "<<x>>"));
        // Text from overrides is never scanned for slots.
        expect(`${nameOf(template)}:${nameOf(template) === "overrides" ? "<<x>>" : fillers}`).toBe(value);
      } else if (typeof value === "string") {
        seen.texts++;
        expect([nameOf(setBy), setBy.value, mergedWith]).toEqual([value, value, []]);
      }
      const layers = [setBy, ...mergedWith, ...overrode].map(nameOf);
      expect(new Set(layers).size).toBe(layers.length);
    }),
  );
  fc.assert(property);
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(50);
});

test("an import chain starts with a selected feature, and follows real imports", () => {
  const property = fc.property(scenario, (each) =>
    check(each, ({ explanation: { setBy }, provider }) => {
      if (!setBy.feature) return;
      const chain = [...setBy.importedBy, setBy.feature];
      expect(each.selected).toContain(chain[0]);
      for (const [index, name] of setBy.importedBy.entries()) {
        expect(provider.feature(name).imports).toContain(chain[index + 1]);
      }
    }),
  );
  fc.assert(property, { numRuns: 60 });
});
