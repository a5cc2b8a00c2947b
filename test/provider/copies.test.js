import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { Hono } from "hono";
import { describe, expect, onTestFinished, test } from "vitest";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, ROOT } from "../support/files.js";
import { node } from "../support/processes.js";

const require = createRequire(import.meta.url);
const imported = (name) => import(name);

const FILES = {
  "_defaults.json": { options: { n: 1, text: "n is ${n}", other: 0 } },
  "a.json": { options: { n: 2 } },
};

describe.each([
  ["CommonJS", "ES module", require, imported],
  ["ES module", "CommonJS", imported, require],
])("a provider of the %s build, with the %s build", (_, __, one, other) => {
  test("has errors that are instances of either class", async () => {
    const [ours, theirs] = [await one("optifold"), await other("optifold")];
    expect(ours.OptifoldError).not.toBe(theirs.OptifoldError);
    const error = errorOf(() => ours.createProvider({ defaults: { n: 1 } }).select(["absent"]));
    expect(error instanceof theirs.OptifoldError).toBe(true);
    class Subclass extends theirs.OptifoldError {}
    expect([error instanceof Subclass, new Subclass("LIMIT", []) instanceof Subclass]).toEqual([false, true]);
    for (const value of [new Error(), { ...error }, null, "text"])
      expect(value instanceof theirs.OptifoldError).toBe(false);
  });

  test("serves a request", async () => {
    const provider = (await one("optifold")).loadProviderSync(directory(FILES));
    const { featureContext } = await other("optifold/hono");
    const app = new Hono()
      .use(featureContext(provider, { header: { name: "x-features", allow: ["a"] } }))
      .get("/", (c) => c.json(provider.current().getOptions("n")));
    expect(await (await app.request("/", { headers: { "x-features": "a" } })).json()).toBe(2);
  });

  test("serves flags, and says which a reload changed", async () => {
    const path = directory(FILES);
    const provider = (await one("optifold")).loadProviderSync(path, { placeholders: true });
    const flags = new (await other("optifold/openfeature")).OptifoldProvider(provider);
    await flags.initialize();
    onTestFinished(() => flags.onClose());
    const read = (features) => flags.resolveNumberEvaluation("n", 0, { features });
    expect(await read(["a"])).toMatchObject({ value: 2, variant: "a" });
    expect(await read(["absent"])).toMatchObject({ value: 0, errorCode: "INVALID_CONTEXT" });

    const changed = new Promise((resolve) =>
      flags.events.addHandler("PROVIDER_CONFIGURATION_CHANGED", resolve),
    );
    writeFileSync(join(path, "a.json"), '{ "options": { "n": 3 } }');
    await provider.reload();
    expect((await changed).flagsChanged).toEqual(["n", "text"]);
  });

  test("takes Optify's preferences, and still no other class in their place", async () => {
    const provider = (await one("optifold/optify")).OptionsProvider.build(
      directory({ "a.json": FILES["a.json"] }),
    );
    const { GetOptionsPreferences, BuilderOptions } = await other("optifold/optify");
    const preferences = new GetOptionsPreferences();
    preferences.setOverrides({ n: 5 });
    expect(provider.getOptionsJson("n", ["a"], preferences)).toBe("5");
    expect(() => provider.getOptionsJson("n", ["a"], new BuilderOptions())).toThrow("GetOptionsPreferences");
  });
});

test("every entry, and every engine, loads where require() can't load an ES module", () => {
  const script = `
    for (const entry of Object.keys(require("./package.json").exports))
      if (!entry.endsWith(".json")) require("optifold" + entry.slice(1));
    const provider = require("optifold").loadProviderSync(process.argv[1]);
    console.log(provider.getOptions("n", ["a", "b"], { constraints: { v: "1.2.3" } }));
  `;
  const path = directory({
    ".optify/config.json": '{ "areConfigurableValuesEnabled": true, /* Liquid */ }',
    "a.yaml": "options: { n: { $type: Optify.ConfigurableString, base: { liquid: '{{ x }}!' } } }",
    "b.toml": 'conditions = { jsonPointer = "/v", matches = "^1" }\noptions.n.arguments.x = "hi"',
  });
  const flags = process.features.require_module ? ["--no-experimental-require-module"] : [];
  const result = node([...flags, "--input-type=commonjs", "-e", script, path], { cwd: ROOT });
  expect(result).toEqual({ status: 0, stdout: "hi!\n", stderr: "" });
});

test("an error of another realm is quoted by its message alone", async () => {
  const { loadProvider } = await imported("optifold");
  const source = { name: "db", load: () => Promise.reject(runInNewContext('new Error("it is down")')) };
  const { message } = await rejectionOf(loadProvider(source));
  expect(message).toContain("it is down");
  expect(message).not.toContain("Error:");
});
