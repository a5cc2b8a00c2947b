import { join } from "node:path";
import { inspect } from "node:util";
import { createProvider } from "optifold";
import * as v from "valibot";
import { afterEach, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { errorOf } from "../support/errors.js";
import { directory } from "../support/files.js";
import { cli } from "../support/processes.js";

const SECRET = "hunter2-Swordfish";

/** All that a logger could print: messages, stacks, causes and hidden properties. */
function expectNoSecret(value) {
  const everything = inspect(value, { depth: null, showHidden: true, maxStringLength: null });
  expect(everything).not.toMatch(/hunter2|swordfish/i);
}

afterEach(() => vi.unstubAllEnvs());

/** Each puts `text` at db.password, and gives the defaults and settings that do it. */
const ORIGINS = {
  "the env setting": (text) => {
    vi.stubEnv("TEST_APP_DB__PASSWORD", text);
    return { password: "", env: { prefix: "TEST_APP_" } };
  },
  args: (text) => ({ password: "", args: [`--db:password=${text}`] }),
  "a variable": (text) => {
    vi.stubEnv("TEST_SECRET", text);
    return { password: "${env:TEST_SECRET}" };
  },
  "a secret file": (text) => {
    const root = directory({ db: text });
    return { password: `\${file:${join(root, "db")}}`, placeholders: { fileRoots: [root] } };
  },
  "a resolver": (text) => ({ password: "${SECRET}", placeholders: { resolvers: [{ SECRET: text }] } }),
};

function providerWith(origin, defaults, settings) {
  const { password, ...own } = ORIGINS[origin](SECRET);
  return createProvider(
    { defaults: { db: { password, port: 1 }, ...defaults } },
    { placeholders: true, configurableValues: true, ...own, ...settings },
  );
}

function complain(text) {
  throw new Error(`Can't use ${text}`, { cause: text });
}

/** Schemas for `{ password, port }` whose failures would all quote the password. */
const SCHEMAS = {
  Valibot: v.object({ password: v.number() }),
  "Valibot, after a transform": v.object({
    password: v.pipe(
      v.string(),
      v.transform((text) => text.slice(0, 7)),
      v.email(),
    ),
  }),
  "Valibot's parse": { parse: (value) => v.parse(v.object({ password: v.number() }), value) },
  "a Zod message": z.object({ password: z.number({ error: ({ input }) => `Not ${input}` }) }),
  "a Zod refinement of a neighbour": z.any().superRefine(({ password }, context) => {
    context.addIssue({ code: "custom", path: ["port"], message: `No port for ${password.toUpperCase()}` });
  }),
  "a field derived from part of it": v.pipe(
    v.any(),
    v.transform(({ password }) => ({ user: password.split("-")[0] })),
    v.object({ user: v.number() }),
  ),
  "a refinement of a neighbour with part of it": z.any().superRefine(({ password }, context) => {
    context.addIssue({ code: "custom", path: ["port"], message: `No port for ${password.slice(0, 7)}` });
  }),
  "a Zod transform that throws": z.object({ password: z.string().transform(complain) }),
  "a parse that throws": { parse: ({ password }) => complain(password) },
  "a JSON Schema": { properties: { password: { enum: ["a"], format: "uri", type: "number" } } },
};

describe.each(Object.keys(ORIGINS))("a secret from %s", (origin) => {
  test.each(Object.keys(SCHEMAS))("is in no error of %s", (name) => {
    const schema = SCHEMAS[name];
    const copies = {
      copy: "${db}",
      slotted: { port: 1, password: { template: "<<a>>!", values: { a: "${db:password}" } } },
    };
    const provider = providerWith(origin, copies);
    expect(provider.getOptions("db", []).password).toBe(SECRET);
    const errors = [
      ...["db", "copy", "slotted"].map((key) => errorOf(() => provider.getOptions(key, [], { schema }))),
      errorOf(() => providerWith(origin, {}, { schemas: { db: schema } })),
    ];
    for (const error of errors) {
      expect(error.code).toBe("INVALID_OPTIONS");
      expectNoSecret(error);
    }
  });

  test.each([
    ["a pipe", "${db:password | int}"],
    ["the json pipe", "${db:password | json}"],
    ["a Liquid variable", { base: { liquid: "{{ [name] }}" }, arguments: { name: "${db:password}" } }],
    [
      "a Liquid filter",
      {
        base: { liquid: "{{ '' | where_exp: 'a', name }}{{ x[name] }}" },
        arguments: { x: "", name: "${db:password}" },
      },
    ],
  ])("is in no error of %s", (_, value) => {
    const bad = typeof value === "string" ? value : { $type: "Optify.ConfigurableString", ...value };
    const error = errorOf(() => providerWith(origin, { bad }).getOptions("bad", []));
    expect(error.code).toBe("TEMPLATE");
    expectNoSecret(error);
  });

  test("is in no explanation", () => {
    const selection = providerWith(origin, { url: "db://${db:password | uppercase}" }).select([]);
    expect(selection.explain("url").value).toBe("db://${db:password | uppercase}");
    expectNoSecret(["db", "db.password", "url"].map((path) => selection.explain(path)));
  });
});

describe("a secret inside JSON", () => {
  const json = JSON.stringify({ hunter2: "admin", token: "Swordfish" });
  const providers = {
    "a pipe": () =>
      createProvider(
        { defaults: { api: { keys: "${KEYS | json}", port: 1 } } },
        { placeholders: { resolvers: [{ KEYS: json }] } },
      ),
    args: () =>
      createProvider({ defaults: { api: { keys: {}, port: 1 } } }, { args: [`--api:keys=${json}`] }),
  };

  describe.each(Object.keys(providers))("from %s", (origin) => {
    test.each([
      ["Zod", z.object({ keys: z.record(z.string(), z.number()) })],
      ["strict Zod", z.object({ keys: z.strictObject({}) })],
      ["strict Valibot", v.object({ keys: v.strictObject({}) })],
      ["a JSON Schema", { properties: { keys: { additionalProperties: false } } }],
      ...[({ token }) => token, (keys) => Object.keys(keys)[0]].map((pick) => [
        "a refinement of a neighbour",
        z.any().superRefine(({ keys }, context) => {
          context.addIssue({ code: "custom", path: ["port"], message: `No port for ${pick(keys)}` });
        }),
      ]),
    ])("is in no error of %s, even as a key", (_, schema) => {
      expectNoSecret(errorOf(() => providers[origin]().getOptions("api", [], { schema })));
    });
  });

  test("the error says that the fault lies within", () => {
    const schema = z.object({ keys: z.object({ token: z.number() }) });
    expect(errorOf(() => providers["a pipe"]().getOptions("api", [], { schema })).problems).toMatchObject([
      { message: "Something in api.keys fails its schema, which expects number.", path: ["api", "keys"] },
    ]);
  });

  test("is not suggested for a misspelt name", () => {
    const args = [`--keys={"${SECRET}":1}`, "--keys:hunterX-SwordXish=1"];
    const { warnings } = createProvider({ defaults: { keys: {} } }, { args });
    expect(warnings).toHaveLength(1);
    expectNoSecret(warnings);
  });
});

test("a withheld message still gives the place, the kind and what was expected", () => {
  const schemas = { db: v.object({ password: v.number(), port: v.string() }) };
  expect(errorOf(() => providerWith("args", {}, { schemas })).problems).toMatchObject([
    {
      file: "--db:password",
      message: "db.password is a string that fails its schema, which expects number.",
    },
    { file: "_defaults", message: "db.port: Invalid type: Expected string but received 1" },
  ]);
});

test("the errors of a resolver and of a pipe are dropped", () => {
  const defaults = { a: "${SECRET | own}" };
  const read = (resolver) =>
    createProvider(
      { defaults },
      { placeholders: { resolvers: [resolver], pipes: { own: complain } } },
    ).getOptions("a", []);
  expectNoSecret(errorOf(() => read(() => complain(SECRET))));
  expectNoSecret(errorOf(() => read(() => ({ [SECRET]: Number.NaN }))));
  expectNoSecret(errorOf(() => read({ SECRET })));
});

test("variables and arguments that don't fit are named, and not quoted", () => {
  const defaults = { port: 1, tls: true, hosts: [] };
  for (const name of ["PORT", "TLS", "HOSTS"]) vi.stubEnv(`TEST_APP_${name}`, SECRET);
  const error = errorOf(() => createProvider({ defaults }, { env: { prefix: "TEST_APP_" } }));
  const { warnings } = createProvider({ defaults }, { args: [`--token=${SECRET}`, "--key", SECRET] });
  expect([error.problems.length, warnings.length]).toEqual([3, 2]);
  expectNoSecret([error, warnings]);
});

describe("the command line", () => {
  const files = {
    ".optify/config.json": { placeholders: true },
    "_defaults.json": {
      options: {
        db: { password: "${env:TEST_SECRET}", port: "${TEST_SECRET | int || 1}", key: "${file:/absent/key}" },
        url: { template: "db://<<password>>", values: { password: "${db:password}" } },
      },
    },
    "a.json": { options: { db: { password: "${TEST_SECRET | uppercase}" } } },
    "b.json": { options: { db: { password: "b ${env:TEST_SECRET?none}" } } },
  };
  const run = (args, secret) => cli([...args, "--dir", directory(files)], { env: { TEST_SECRET: secret } });

  test.each([
    ["dump --each", "db://${TEST_SECRET | uppercase}"],
    ["get-all-options -f a", "${TEST_SECRET | uppercase}"],
    ["explain url b", "db://b ${env:TEST_SECRET?none}"],
    ["diff --from a --to b --json", "${TEST_SECRET | uppercase}"],
    ["conflicts", "db.password"],
    ["check", "0 errors"],
    ["types", "port: number"],
    ["bundle", "${env:TEST_SECRET}"],
  ])("`%s` prints no secret", (command, expected) => {
    const result = run(command.split(" "), SECRET);
    expect(result.stdout).toContain(expected);
    expectNoSecret(result);
  });

  test("works where the secrets are absent", () => {
    const { status, stdout } = run(["dump", "--key", "db"], undefined);
    expect([status, JSON.parse(stdout)]).toEqual([0, files["_defaults.json"].options.db]);
  });

  test("--reveal reads and verifies the environment, but never a file", () => {
    expect(JSON.parse(run(["dump", "--reveal"], SECRET).stdout)).toEqual({
      db: { password: SECRET, port: 1, key: "${file:/absent/key}" },
      url: `db://${SECRET}`,
    });
    const { status, stderr } = run(["dump", "--reveal"], undefined);
    expect([status, stderr]).toEqual([1, expect.stringContaining('"${env:TEST_SECRET}" in db.password')]);
  });
});

test("an explanation hides the keys that only an outside value has", () => {
  const defaults = {
    tokens: { known: "" },
    copy: "${tokens}",
    text: {
      $type: "Optify.ConfigurableString",
      base: { liquid: "{{ all | json }}" },
      arguments: { all: [] },
    },
  };
  const args = [`--tokens={"known":"a","${SECRET}":"b"}`, `--text:arguments:all=[{"${SECRET}":{}}]`];
  const selection = createProvider(
    { defaults },
    { args, placeholders: true, configurableValues: true },
  ).select([]);
  expect(selection.explain("tokens").value).toEqual({
    known: "<--tokens>",
    "<--tokens key 1>": "<--tokens>",
  });
  expectNoSecret(Object.keys(defaults).map((key) => selection.explain(key)));
});

test.each([" ", ":", "\t", ","])("an argument with %j for its = is named without its value", (mark) => {
  const args = [`--db:password${mark}${SECRET}`, `--db:password${mark}${SECRET}==`];
  expect(createProvider({ defaults: { db: { password: "" } } }, { args }).warnings).toEqual([
    {
      message: "--db:password… matches no option, so it is ignored.",
      hint: "The rest is withheld, as it may be a value. Write --db:password=VALUE.",
    },
  ]);
});
