import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadProvider } from "optifold";
import { expect, test } from "vitest";
import { rejectionOf } from "../support/errors.js";
import { directory, ROOT, write } from "../support/files.js";
import { settableSource } from "../support/reloads.js";

const FILES = {
  "_defaults.json": { options: { k: "default", other: "other", unrelated: 0 } },
  "a.json": { options: { k: "a" } },
  "b.json": { imports: ["a"] },
  "c.json": { options: { k: "c" } },
};

/** A schema that notes what it is given, and refuses "bad". */
function noting() {
  const seen = [];
  const parse = (value) => {
    seen.push(value);
    if (value === "bad") throw new Error("refused");
    return value;
  };
  return { seen, schemas: { k: { parse } } };
}

test.each([
  ["nothing", {}, []],
  ["a feature", { "c.json": { options: { k: "c2" } } }, ["c2"]],
  ["an import", { "a.json": { options: { k: "a2" } } }, ["a2", "a2"]],
  ["another key of the defaults", { "_defaults.json": { options: { k: "default", unrelated: 1 } } }, []],
  ["the key in the defaults", { "_defaults.json": { options: { k: "new" } } }, ["a", "a", "c", "new"]],
])("after a change to %s, the schema runs only where it has to", async (_, edit, expected) => {
  const root = directory(FILES);
  const { seen, schemas } = noting();
  const provider = await loadProvider(root, { schemas });
  seen.length = 0;
  write(root, edit);
  await provider.reload();
  expect(seen.sort()).toEqual(expected);
});

const TEXT = { $type: "Optify.ConfigurableString", base: { file: "k.txt" } };
test.each([
  [
    "an option that a placeholder names",
    "${other}",
    { "_defaults.json": { options: { k: "", other: "bad" } } },
  ],
  ["a text file", TEXT, { "k.txt": "bad" }],
  ["an outside value", "${OUTSIDE}", {}],
])("an unchanged feature is refused, every time, when %s turns bad", async (_, k, edit) => {
  const root = directory({
    "_defaults.json": { options: { k: "", other: "" } },
    "c.json": { options: { k } },
    "k.txt": "",
  });
  const outside = { OUTSIDE: "good" };
  const settings = {
    schemas: noting().schemas,
    configurableValues: true,
    placeholders: { resolvers: [outside] },
  };
  const provider = await loadProvider(root, settings);
  write(root, edit);
  outside.OUTSIDE = "bad";
  for (const _ of [1, 2]) expect((await rejectionOf(provider.reload())).code).toBe("INVALID_OPTIONS");
});

test("other work goes on while a reload validates", async () => {
  const features = (n) => ({
    defaults: { k: n },
    features: { a: { options: { k: 1 } }, b: { options: { k: 2 } } },
  });
  const source = settableSource(features(0));
  const order = [];
  const parse = (value) => {
    order.push("schema");
    setImmediate(() => order.push("other"));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    return value;
  };
  const provider = await loadProvider(source, { schemas: { k: { parse } } });
  await new Promise(setImmediate);
  order.length = 0;
  source.set(features(3));
  await provider.reload();
  expect(order.slice(0, 5)).toEqual(["schema", "other", "schema", "other", "schema"]);
});

const inMemory = () => ({
  defaults: { k: "default", empty: {} },
  features: { a: { options: { k: "a" } }, b: { options: { k: "b" } } },
  rollouts: { a: { kill: false } },
  constraints: { "/id": "id" },
});
const bundle = () => JSON.parse(readFileSync(join(ROOT, "test/fixtures/bundle-format-1.json"), "utf8"));

test.each([
  ["features in memory", inMemory],
  ["a bundle", bundle],
])("a source that gives %s again unchanged isn't compiled again", async (_, make) => {
  const provider = await loadProvider({ load: async () => make() }, { placeholders: { onMissing: "keep" } });
  const [before] = provider.features();
  expect(await provider.reload()).toBeUndefined();
  expect(provider.features()[0]).toBe(before);
});

test("of a source that has changed, only the changed features are validated", async () => {
  const content = inMemory();
  const { seen, schemas } = noting();
  const provider = await loadProvider(settableSource(content), { schemas });
  seen.length = 0;
  content.features.b.options.k = "b2";
  await provider.reload();
  expect(seen).toEqual(["b2"]);
});

test.each([
  [
    "a bundle that was edited under its old revision",
    bundle,
    (content) => Object.assign(Object.values(content.directories[0].files)[0], { "x-note": 1 }),
  ],
  [
    "a Map in place of an empty object",
    inMemory,
    (content) => Object.assign(content.defaults, { empty: new Map() }),
  ],
])("%s isn't taken for unchanged", async (_, make, damage) => {
  const content = make();
  const provider = await loadProvider(settableSource(content), { placeholders: { onMissing: "keep" } });
  damage(content);
  expect((await rejectionOf(provider.reload())).code).toBe("INVALID_FEATURES");
});
