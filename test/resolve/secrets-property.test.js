import { join } from "node:path";
import { inspect } from "node:util";
import { createProvider, OptifoldError } from "optifold";
import { afterEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { directory } from "../support/files.js";
import { fc } from "../support/seeded.js";

// The files put USED into `db.password` and `url`, and HIDDEN nowhere.
const USED = "hunter2";
const HIDDEN = "swordfish";
const KEY = "sk_live_marlin";
const TYPES = ["ConfigurableString", "Optify.ConfigurableString", "Optify.ConfigurableList"];
const [SLOTS, LIQUID, LIST] = TYPES;

afterEach(() => vi.unstubAllEnvs());

/** Each gives what the files write for a secret that lies at these paths, and adds to the settings. */
const ORIGINS = {
  "the env setting": (secret, paths) => {
    for (const path of paths) vi.stubEnv(`TEST_APP_${path.replaceAll(":", "__")}`, secret);
    return "";
  },
  args: (secret, paths, { args }) => {
    args.push(...paths.map((path) => `--${path}=${secret}`));
    return "";
  },
  "a variable": (secret) => {
    vi.stubEnv(`TEST_${secret.length}`, secret);
    return `\${env:TEST_${secret.length}}`;
  },
  "a secret file": (secret, _, { placeholders }) => {
    const root = directory({ value: secret });
    placeholders.fileRoots.push(root);
    return `\${file:${join(root, "value")}}`;
  },
  "a resolver": (secret, _, { placeholders }) => {
    placeholders.resolvers.push({ [`R${secret.length}`]: secret });
    return `\${R${secret.length} | uppercase}`;
  },
};

function planted(origin) {
  const settings = {
    configurableValues: true,
    env: { prefix: "TEST_APP_" },
    args: [`--tokens={"${KEY}":{"${KEY}2":[]}}`, `--db:password ${HIDDEN}`, `--db:password:${HIDDEN}`],
    placeholders: { fileRoots: [], resolvers: [{ user: HIDDEN }] },
  };
  const password = ORIGINS[origin](USED, ["db:password"], settings);
  const paths = ["slot:values:pw", "liquid:arguments:pw", "list:a:note"];
  const pw = ORIGINS[origin](HIDDEN, paths, settings);
  const defaults = {
    db: { password, port: 1 },
    tokens: {},
    user: "kim",
    url: "https://${HOST?api.example.com}/?key=${db:password}",
    hello: "${user} ${slot:values:pw?-} ${list:0?-} ${property:user?${db:password}}",
    slot: { $type: SLOTS, template: "<<<<n>>>> {{pw}} [pw]", values: { n: "a", a: "x", pw } },
    liquid: { $type: LIQUID, base: { liquid: "{{ [n] | upcase }}" }, arguments: { n: "a", a: "x", pw } },
    list: { $type: LIST, a: { $value: "x", note: pw } },
  };
  return { provider: createProvider({ defaults }, settings), keys: Object.keys(defaults) };
}

const PATHS = [
  ...["HOST", "user", "db", "db.port", "db.password", "list.a", "list.a.$value", "list.a.$order"],
  ...["slot", "liquid", "list", "tokens", "db"].map((key) => `${key}.$type`),
  ...["template", "values", "values.n", "values.a", "startDelimiter", "endDelimiter"].map(
    (key) => `slot.${key}`,
  ),
  ...["base", "arguments", "arguments.n", "arguments.a"].map((key) => `liquid.${key}`),
];
const VALUES = [
  ...[...TYPES, "pw", "<<pw>>", "${db:password}", "other.test", "{{", "}}", "[", "]"],
  ...[null, true, 1, {}, [], { $delete: true }, { $replace: {} }, { $append: [1] }],
];

function patched(below, [key, ...rest], value) {
  return key === undefined
    ? value
    : { ...(rest.length > 0 || !below?.$delete ? below : {}), [key]: patched(below?.[key], rest, value) };
}

const anyOverrides = fc
  .array(fc.tuple(fc.constantFrom(...PATHS), fc.constantFrom(...VALUES)), { minLength: 1, maxLength: 3 })
  .map((edits) => edits.reduce((all, [path, value]) => patched(all, path.split("."), value), {}));

/** Quotes all that it is given, in its message and in its path. */
const TELLTALE = z.any().superRefine((value, context) => {
  const text = JSON.stringify(value) ?? "";
  context.addIssue({ code: "custom", message: text, path: [text] });
  context.addIssue({ code: "custom", message: "No", path: ["port", text] });
});

const textOf = (value) =>
  inspect(value, { depth: null, showHidden: true, maxStringLength: null }).toLowerCase();
const secretsIn = (value) => {
  const text = textOf(value);
  return [USED, HIDDEN, KEY].filter((secret) => text.includes(secret));
};

function outcome(call) {
  try {
    return { value: call() };
  } catch (error) {
    if (!(error instanceof OptifoldError)) throw error;
    return { error };
  }
}

test.each(Object.keys(ORIGINS))("no overrides bring out a secret from %s", (origin) => {
  const { provider, keys } = planted(origin);
  const placed = Object.fromEntries(keys.map((key) => [key, secretsIn(provider.getOptions(key, []))]));
  expect(Object.entries(placed).filter(([, found]) => found.length > 0)).toEqual([
    ["db", [USED]],
    ["tokens", [KEY]],
    ["url", [USED]],
  ]);
  expect([provider.warnings.length, secretsIn(provider.warnings)]).toEqual([1, []]);

  fc.assert(
    fc.property(anyOverrides, (overrides) => {
      for (const key of keys) {
        const { value, error } = outcome(() => provider.getOptions(key, [], { overrides }));
        const refusal = outcome(() => provider.getOptions(key, [], { overrides, schema: TELLTALE }));
        const explanation = outcome(() => provider.select([], { overrides }).explain(key));
        expect(secretsIn([error, refusal, explanation])).toEqual([]);
        expect(secretsIn(value).filter((secret) => !placed[key].includes(secret))).toEqual([]);
        if (key === "url" && secretsIn(value).length > 0)
          expect(value).toMatch(/^https:\/\/api\.example\.com\//);
      }
    }),
    { numRuns: 150 },
  );
});
