import { rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createProvider, loadProvider, loadProviderSync } from "optifold";
import { afterEach, describe, expect, test, vi } from "vitest";
import { errorOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";
import { cli } from "../support/processes.js";

afterEach(() => vi.unstubAllEnvs());

test("each layer lies over the one before it, and features over them all", async () => {
  const layers = ["base", "environment", "file", "object", "variable", "argument", "feature", "overrides"];
  /** A layer sets its own key and those of the layers above it. */
  const setBy = (name) => ({
    won: Object.fromEntries(layers.slice(layers.indexOf(name)).map((key) => [key, name])),
  });
  const root = directory({
    "features/_defaults.json": { options: setBy("base") },
    "features/_defaults.live.json": { options: setBy("environment") },
    "features/f.json": { options: setBy("feature") },
    "appsettings.json": setBy("file"),
  });
  for (const key of Object.keys(setBy("variable").won)) vi.stubEnv(`TEST_APP_WON__${key}`, "variable");
  const provider = await loadProvider(join(root, "features"), {
    environment: "live",
    defaults: [join(root, "appsettings.json"), setBy("object")],
    env: { prefix: "TEST_APP_" },
    args: Object.keys(setBy("argument").won).map((key) => `--won:${key}=argument`),
  });
  expect(provider.getOptions("won", ["f"], { overrides: setBy("overrides") })).toEqual(
    Object.fromEntries(layers.map((name) => [name, name])),
  );
});

describe("the environment's file", () => {
  const files = {
    "_defaults.yaml": "options: { level: debug, hosts: [a] }",
    "_defaults.production.yaml": "options: { level: warn, hosts: { $append: [b] } }",
    "_defaults.test.yaml": "",
  };

  test.each([
    [undefined, { level: "debug", hosts: ["a"] }],
    ["test", { level: "debug", hosts: ["a"] }],
    ["production", { level: "warn", hosts: ["a", "b"] }],
    ["Production", { level: "warn", hosts: ["a", "b"] }],
  ])("for %s", (environment, expected) => {
    const provider = loadProviderSync(directory(files), { environment });
    expect(provider.getAllOptions([])).toEqual(expected);
    expect(provider.features()).toEqual([]);
  });

  test("a name without a file is an error that lists the others", () => {
    const error = errorOf(() => loadProviderSync(directory(files), { environment: "prod" }));
    expect(error.code).toBe("INVALID_SETTINGS");
    expect(error.message).toContain('There are files for "production", "test".');
  });

  test("any name will do where there are no such files", () => {
    expect(createProvider({ defaults: { a: 1 } }, { environment: "any" }).getOptions("a", [])).toBe(1);
  });

  test("a broken file stops the start in every environment", () => {
    const root = directory({ ...files, "_defaults.production.yaml": "option: {}" });
    const { problems } = errorOf(() => loadProviderSync(root, { environment: "test" }));
    expect(problems).toMatchObject([{ file: join(root, "_defaults.production.yaml") }]);
  });

  test("--environment chooses it on the command line", () => {
    const { stdout } = cli(["dump", "--dir", directory(files), "--environment", "production", "-k", "level"]);
    expect(stdout).toBe('"warn"\n');
  });
});

describe("the defaults setting", () => {
  const content = { defaults: { db: { host: "base", port: 1 } } };
  const dbWith = (defaults) => createProvider(content, { defaults }).getOptions("db", []);

  test.each([
    ["a.json", '{ "db": { "port": 2 } } // as .NET allows'],
    ["a.yaml", "db: { port: 2 }"],
    ["a.toml", "[db]\nport = 2"],
  ])("takes the bare file %s, as a path, a URL or { path }", (name, text) => {
    const path = join(directory({ [name]: text }), name);
    for (const item of [path, pathToFileURL(path), { path }, { path, optional: true }]) {
      expect(dbWith(item)).toEqual({ host: "base", port: 2 });
    }
  });

  test("only an optional file may be absent, and none may be broken", () => {
    const root = directory({ "broken.json": '{\n  "db": }' });
    const [absent, broken] = [join(root, "absent.json"), join(root, "broken.json")];
    expect(dbWith({ path: absent, optional: true })).toEqual(content.defaults.db);
    expect(errorOf(() => dbWith(absent)).problems).toMatchObject([
      { file: absent, message: "The file doesn't exist." },
    ]);
    expect(errorOf(() => dbWith({ path: broken, optional: true })).problems).toMatchObject([
      { file: broken, line: 2 },
    ]);
  });

  test("an option that is named path is not taken for a file", () => {
    expect(createProvider(content, { defaults: { path: "/api" } }).getOptions("path", [])).toBe("/api");
  });

  test("takes markers, slot strings and placeholders, as a file does", () => {
    const defaults = {
      db: { port: { $delete: true } },
      url: { template: "db://<<host>>", values: { host: "${db:host}" } },
    };
    expect(createProvider(content, { defaults, placeholders: true }).getAllOptions([])).toEqual({
      db: { host: "base" },
      url: "db://base",
    });
  });

  test("an object stays the caller's own, and changing it later has no effect", async () => {
    const defaults = { db: { port: 2 } };
    const provider = createProvider(content, { defaults });
    defaults.db.port = 3;
    await provider.reload();
    expect(provider.getOptions("db", []).port).toBe(2);
  });

  test("a reload sees an optional file come and go", async () => {
    const root = directory();
    const path = join(root, "local.yaml");
    const provider = createProvider(content, { defaults: { path, optional: true } });
    write(root, { "local.yaml": "db: { port: 2 }" });
    await provider.reload();
    expect(provider.getOptions("db", []).port).toBe(2);
    rmSync(path);
    await provider.reload();
    expect(provider.getOptions("db", []).port).toBe(1);
  });

  test.each([
    [5, 'The setting "defaults" must be'],
    [[""], 'The setting "defaults" must be'],
    [{ db: { since: new Date() } }, "db.since is an instance of a class"],
  ])("%j is refused", (defaults, message) => {
    expect(errorOf(() => dbWith(defaults))).toMatchObject({
      code: "INVALID_SETTINGS",
      message: expect.stringContaining(message),
    });
  });
});

describe("a feature that the defaults import, imported again", () => {
  const providerWith = (defaults, settings) =>
    createProvider(
      {
        features: {
          _defaults: { imports: ["base"], options: defaults },
          core: { options: { db: { host: "localhost" } } },
          base: { imports: ["core"], options: { db: { host: "base", pool: 1 } } },
          dark: { imports: ["base"], options: { theme: "dark" } },
        },
      },
      settings,
    );

  test.each([
    [{ db: { host: "live" } }, {}, "db.host"],
    [{}, { args: ["--db:pool=20"] }, "db.pool"],
  ])("applies above them, with a warning of what it undoes", (defaults, settings, path) => {
    const provider = providerWith(defaults, settings);
    expect(provider.getOptions("db", ["dark"])).toEqual({ host: "base", pool: 1 });
    expect(provider.warnings).toMatchObject([
      { file: "dark", message: expect.stringContaining(`set at ${path}.`) },
    ]);
  });

  test("gets no warning if it undoes nothing", () => {
    expect(providerWith({ db: { tls: true } }).warnings).toEqual([]);
  });
});
