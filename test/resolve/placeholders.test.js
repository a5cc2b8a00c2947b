import { createProvider, loadProviderSync } from "optifold";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";

const OTHERS = {
  db: { host: "db.internal", port: 5432, tls: true, replica: null },
  servers: ["one", { name: "two" }],
  shop: "Books",
};

function providerFor(value, placeholders = true) {
  return createProvider({ defaults: { ...OTHERS, value } }, { placeholders });
}

function filled(value, placeholders) {
  return providerFor(value, placeholders).getOptions("value", []);
}

beforeEach(() => {
  vi.stubEnv("TEST_PORT", "8080");
  vi.stubEnv("TEST_WORD", "soon");
  vi.stubEnv("TEST_EMPTY", "");
});
afterEach(() => vi.unstubAllEnvs());

describe("forms", () => {
  test.each([
    ["${db:host}", "db.internal"],
    ["${property:db:host}", "db.internal"],
    ["${ db:host }", "db.internal"],
    ["${shop}", "Books"],
    ["${servers:0}", "one"],
    ["${servers:1:name}", "two"],
    ["${TEST_PORT}", "8080"],
    ["${env:TEST_PORT}", "8080"],
    ["${db:host}:${db:port}?tls=${db:tls}", "db.internal:5432?tls=true"],
    ["${db:port}${db:port}", "54325432"],
  ])("%s refers to %j", (text, expected) => expect(filled(text)).toBe(expected));

  test.each([
    ["${db:port}", 5432],
    ["${db:tls}", true],
    ["${db:replica}", null],
    ["${db}", OTHERS.db],
    ["${servers}", OTHERS.servers],
    [" ${db:port}", " 5432"],
  ])("%j, being one placeholder or not, gives %j", (text, expected) => {
    expect(filled(text)).toEqual(expected);
    expect(Object.isFrozen(filled(text))).toBe(true);
  });

  test.each([
    ["${db:user?admin}", "admin"],
    ["${db:host?other}", "db.internal"],
    ["${db:user?}", ""],
    ["${db:user? two words }", " two words "],
    ["${db:url?postgres://a:1/b?c=d}", "postgres://a:1/b?c=d"],
    ["${a?${b?c}}", "c"],
    ["${a?${db:port}}", 5432],
    ["${a?port ${db:port}}", "port 5432"],
    ["${a?$${b}}", "${b}"],
    ['${a?{"b":{"c":1}} | json}', { b: { c: 1 } }],
    ["${db:replica?none}", null],
    ["${env:TEST_EMPTY?none}", ""],
    ["${env:shop?not an option}", "not an option"],
    ["${property:TEST_PORT?not a variable}", "not a variable"],
    ["${servers:2?past the end}", "past the end"],
    ["${servers:length?no}", "no"],
    ["${constructor?no} ${db:toString?no} ${env:__proto__?no}", "no no no"],
  ])("the default in %s gives %j", (text, expected) => expect(filled(text)).toEqual(expected));

  test.each([
    ["${env:TEST_PORT | int || property:db:port || 1}", 8080],
    ["${env:TEST_WORD | int || property:db:port || 1}", 5432],
    ["${env:TEST_UNSET | int || property:db:other || 1}", 1],
    ["${env:TEST_EMPTY|int||1}", 1],
    ["${env:TEST_UNSET || shop}", "shop"],
    ["${env:TEST_UNSET || db:host}", "db.internal"],
    ["${env:TEST_UNSET || ${shop}}", "Books"],
    ["${env:TEST_UNSET || https://example.com/?a=b}", "https://example.com/?a=b"],
    ["${env:TEST_UNSET | uppercase || db:host}", "db.internal"],
    ["${env:TEST_UNSET | uppercase || Word | lowercase}", "word"],
    ["${env:TEST_UNSET ||}", ""],
  ])("the alternatives in %s give %j", (text, expected) => expect(filled(text)).toBe(expected));

  test.each([
    ["$${x}", "${x}"],
    ["$${x} and ${shop}", "${x} and Books"],
    ["$$${x}", "$${x}"],
    ["$x {0} $$ {shop}", "$x {0} $$ {shop}"],
    ["${shop", "${shop"],
    ["${ and ${shop}", "${ and Books"],
    ["${{ github.ref }}", "${{ github.ref }}"],
  ])("the text %s gives %s", (text, expected) => expect(filled(text)).toBe(expected));

  test("values at any depth are filled, and keys are not", () => {
    expect(filled({ "${shop}": [{ name: "${shop}" }] })).toEqual({ "${shop}": [{ name: "Books" }] });
  });

  test("a placeholder reaches into a slot string's text, and through another placeholder", () => {
    const defaults = {
      db: { port: 1 },
      alias: "${db}",
      greeting: { template: "<<word>> ${alias:port}", values: { word: "Port" } },
      value: "${greeting}!",
    };
    expect(createProvider({ defaults }, { placeholders: true }).getOptions("value", [])).toBe("Port 1!");
  });
});

describe("turning them on", () => {
  const files = {
    ".optify/config.json": { placeholders: true },
    "_defaults.json": { options: { a: 1, b: "${a}", c: "$${a}" } },
  };

  test("they are off by default", () => {
    const provider = createProvider({ defaults: files["_defaults.json"].options });
    expect(provider.getAllOptions([])).toEqual({ a: 1, b: "${a}", c: "$${a}" });
  });

  test("a directory can turn them on, and the code can overrule it", () => {
    const root = directory(files);
    expect(loadProviderSync(root).getAllOptions([])).toEqual({ a: 1, b: 1, c: "${a}" });
    expect(loadProviderSync(root, { placeholders: false }).getOptions("b", [])).toBe("${a}");
  });
});

describe("resolvers", () => {
  test("an option wins, then the last resolver, then the environment", () => {
    const resolvers = [
      { shop: "first", A: "first", B: "first", C: "first", TEST_WORD: "first" },
      new Map([
        ["A", "map"],
        ["B", "map"],
      ]),
      (name) => (name === "A" ? "function" : undefined),
    ];
    const text = "${shop} ${A} ${B} ${C} ${TEST_WORD} ${env:TEST_WORD} ${TEST_PORT}";
    expect(filled(text, { resolvers })).toBe("Books function map first first soon 8080");
  });

  test("an object keeps its type, and stays the caller's own", () => {
    const limits = { sizes: [1] };
    const value = filled("${LIMITS}", { resolvers: [{ LIMITS: limits }] });
    limits.sizes.push(2);
    expect(value).toEqual({ sizes: [1] });
    expect(Object.isFrozen(value.sizes)).toBe(true);
  });

  test.each([
    ["throws", () => JSON.parse("{"), "threw an error"],
    ["is async", async () => "late", "returned something that isn't JSON"],
    ["rejects", () => Promise.reject(new Error("down")), "returned something that isn't JSON"],
    ["returns a class instance", () => new Date(), "returned something that isn't JSON"],
  ])("one that %s stops the start, even with a default at hand", (_, resolver, fault) => {
    const { problems } = errorOf(() => providerFor("${NAME?default}", { resolvers: [resolver] }));
    expect(problems).toMatchObject([
      { message: `The resolver of "NAME" ${fault}.`, path: ["options", "value"] },
    ]);
  });
});

describe("onMissing", () => {
  test("verify reports each at load, with its line", () => {
    const root = directory({
      "_defaults.yaml": "options:\n  a: ${env:TEST_UNSET}\n",
      "f.yaml": "options:\n  b:\n    - x ${nothing?${a:b:c?${property:none}}} ${property:none}\n",
    });
    const error = errorOf(() => loadProviderSync(root, { placeholders: true }));
    expect(error.code).toBe("INVALID_FEATURES");
    expect(error.problems).toMatchObject([
      { line: 2, message: 'Nothing can supply the placeholder "${env:TEST_UNSET}" in a.' },
      { line: 3, message: 'Nothing can supply the placeholder "${property:none}" in b[0].' },
    ]);
  });

  test("verify waits for the read if a feature could supply the name", () => {
    const content = { defaults: { a: "${tenant:id}" }, features: { t: { options: { tenant: { id: 7 } } } } };
    const provider = createProvider(content, { placeholders: true });
    expect(provider.getOptions("a", ["t"])).toBe(7);
    expect(errorOf(() => provider.getOptions("a", []))).toMatchObject({
      code: "TEMPLATE",
      problems: [{ message: 'The placeholder "${tenant:id}" in a has no value.', path: ["a"] }],
    });
  });

  test("verify doesn't count a feature that only deletes the name", () => {
    const content = { defaults: { a: "${b}" }, features: { f: { options: { b: { $delete: true } } } } };
    expect(errorOf(() => createProvider(content, { placeholders: true })).message).toContain("Nothing can");
  });

  test("verify passes over what this environment can never read", () => {
    const root = directory({
      "_defaults.yaml": "options:\n  db:\n    password: ${env:TEST_UNSET}\n",
      "_defaults.dev.yaml": "options:\n  db: { password: dev }\n",
      "_defaults.live.yaml": "options:\n  key: ${env:TEST_KEY}\n",
    });
    const password = (settings) =>
      loadProviderSync(root, { placeholders: true, ...settings }).getOptions("db", []).password;
    expect(password({ environment: "dev" })).toBe("dev");
    expect(password({ args: ["--db:password=given"] })).toBe("given");
    expect(errorOf(() => password({ environment: "live" })).problems).toHaveLength(2);
  });

  test("throw fails only the reads that need the name", () => {
    const provider = providerFor("${nothing}", { onMissing: "throw" });
    expect(provider.getOptions("shop", [])).toBe("Books");
    expect(errorOf(() => provider.getOptions("value", [])).code).toBe("TEMPLATE");
  });

  test.each([
    ["empty", ["", "a  Books", ""]],
    ["keep", ["${nothing}", "a ${env:TEST_UNSET} Books", "${nothing | int}"]],
  ])("%s", (onMissing, expected) => {
    const texts = ["${nothing}", "a ${env:TEST_UNSET} ${shop}", "${nothing | int}"];
    expect(filled(texts, { onMissing })).toEqual(expected);
  });

  test.each(["empty", "keep"])(
    "under %s, a name that is missing doesn't end the alternatives",
    (onMissing) => {
      expect(filled("${env:TEST_UNSET || ${nothing} || last}", { onMissing })).toBe("last");
    },
  );

  test("a missing name within an alternative leads on to the next", () => {
    expect(filled("${env:TEST_UNSET || http://${env:TEST_HOST}/ || none}")).toBe("none");
  });

  test.each(["empty", "keep"])("%s doesn't hide a value that a pipe refuses", (onMissing) => {
    expect(errorOf(() => filled("${env:TEST_WORD | int}", { onMissing })).message).toContain('"int" refuses');
  });
});

describe("errors", () => {
  test.each([
    ["${}", "has no name"],
    ["${env:}", "has no name"],
    ["${?a}", "has no name"],
    ["${| int}", "has no name"],
    ["${db:${shop}}", "has a placeholder in its name"],
  ])("%s %s, at load", (text, fault) => {
    expect(errorOf(() => providerFor(text))).toMatchObject({
      code: "INVALID_FEATURES",
      problems: [{ message: `The placeholder "${text}" ${fault}.`, hint: expect.stringContaining("$${") }],
    });
  });

  test.each([
    ["x ${db}", "an object"],
    ["x ${servers}", "an array"],
    ["x ${db:replica}", "null"],
  ])("%s can't be written as text", (text, kind) => {
    expect(errorOf(() => filled(text)).message).toContain(`in value is ${kind}.`);
  });

  test.each([
    [{ a: "${a}" }, "a -> a"],
    [{ a: { x: "${b:y}" }, b: { y: "-${c}" }, c: "${a:x}" }, "a.x -> b.y -> c -> a.x"],
    [{ a: { self: "${a}" } }, "a.self -> a.self"],
  ])("a cycle in %j names its paths", (defaults, cycle) => {
    const error = errorOf(() => createProvider({ defaults }, { placeholders: true }).getOptions("a", []));
    expect(error).toMatchObject({
      code: "TEMPLATE",
      problems: [{ message: `Placeholders form a cycle: ${cycle}.` }],
    });
  });

  test("keys may refer to each other, as long as no value needs itself", () => {
    const defaults = { a: { x: 1, y: "${b:x}" }, b: { x: "${a:x}", y: "${a:y}" } };
    const provider = createProvider({ defaults }, { placeholders: true });
    expect(provider.getAllOptions([])).toEqual({ a: { x: 1, y: 1 }, b: { x: 1, y: 1 } });
  });
});

test("a variable that its pipe refuses stops the start, unless another alternative serves", () => {
  expect(errorOf(() => providerFor("${env:TEST_WORD | int}")).problems).toMatchObject([
    { file: "_defaults", message: expect.stringContaining('has a value that the pipe "int" refuses') },
  ]);
  expect(filled("${env:TEST_WORD | int || 5}")).toBe(5);
  const lazy = providerFor("${env:TEST_WORD | int}", { onMissing: "throw" });
  expect(errorOf(() => lazy.getOptions("value", [])).code).toBe("TEMPLATE");
});

test.each([
  ["${db.host}", "joined by colons, not dots"],
  ["${TEST_ABSENT | date || 2027-01-01T00:00:00Z}", "a word with a colon is a path"],
  ["${value?80}", "write ${env:value}"],
])("the error for %s names the likely slip", (value, hint) => {
  expect(errorOf(() => filled(value)).problems[0].hint).toContain(hint);
});

test("a directory that leaves placeholders unset beside one that has them on gets a warning", () => {
  const on = directory({
    ".optify/config.json": { placeholders: true },
    "a.json": { options: { host: "h" } },
  });
  const files = { "b.json": { options: { url: "${host}" } } };
  const provider = loadProviderSync([on, directory(files)]);
  expect(provider.getOptions("url", ["a", "b"])).toBe("${host}");
  expect(provider.warnings).toMatchObject([
    { path: ["options", "url"], message: expect.stringContaining("stays as written") },
  ]);
  const off = directory({ ...files, ".optify/config.json": { placeholders: false } });
  expect(loadProviderSync([on, off]).warnings).toEqual([]);
});
