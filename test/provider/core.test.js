import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import * as root from "optifold";
import * as core from "optifold/core";
import { expect, test } from "vitest";
import { z } from "zod";
import { errorOf } from "../support/errors.js";
import { directory, ROOT } from "../support/files.js";
import { node } from "../support/processes.js";

const content = { defaults: { n: 1 } };

async function bundled(contents, options) {
  const stdin = { contents, resolveDir: ROOT };
  const { outputFiles, warnings } = await build({ stdin, bundle: true, write: false, ...options });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

test("optifold/core has the same error class, and no context or reloading", () => {
  expect(Object.keys(core).sort()).toEqual(["OptifoldError", "createProvider"]);
  expect(core.OptifoldError).toBe(root.OptifoldError);
  const provider = core.createProvider(content, {
    schemas: { n: z.number().transform(String) },
    watch: false,
  });
  expect(provider.getOptions("n", [])).toBe("1");
  expect(["run", "current", "reload", "on", "close"].filter((name) => name in provider)).toEqual([]);
});

test.each([
  [{ watch: true }, '"watch"'],
  [{ onBeforeReload: () => {} }, '"onBeforeReload"'],
  [{ schemaPath: "schema.json" }, '"schemaPath"'],
  [{ placeholders: { fileRoots: ["secrets"] } }, '"fileRoots"'],
  [{ defaults: "appsettings.json" }, "a file of defaults"],
  [{ schemas: { n: { type: "number" } } }, "a JSON Schema"],
])("optifold/core refuses a setting that needs Node.js (%#)", (settings, subject) => {
  const error = errorOf(() => core.createProvider(content, settings));
  expect(error).toMatchObject({ code: "INVALID_SETTINGS", message: expect.stringContaining(subject) });
});

const refuse = () => {
  throw new Error("This runtime has no modules of Node.js.");
};

test.each([
  ["browser", {}],
  ["neutral", { process: { env: {}, versions: { node: "22.0.0" }, getBuiltinModule: refuse } }],
])(
  "bundled for the %s platform, it serves with neither Node.js nor code generation",
  async (platform, globals) => {
    const app = `
    import { Hono } from "hono/tiny";
    import { createProvider } from "optifold/core";
    import { featureContext } from "optifold/hono";
    import bundle from "./test/fixtures/bundle-format-1.json";

    const provider = createProvider(bundle, { placeholders: true, env: { prefix: "APP_" } });
    const constraints = (c) => ({ id: 123, client: c.req.query("client"), version: "3.0.0", age: 30 });
    const header = { name: "x-features", allow: ["V"] };
    const app = new Hono()
      .use(featureContext(provider, { features: () => ["mobile"], header, constraints, experiments: true }))
      .get("/", (c) => c.json(c.get("optifold").getAllOptions()));
    expose((path, headers) => app.request(path, { headers }), provider.revision);
  `;
    const code = await bundled(app, { platform, format: "iife" });
    const exposed = [];
    const web = { TextEncoder, TextDecoder, URL, Request, Response, Headers, AbortController, performance };
    const sandbox = { ...web, ...globals, expose: (...values) => exposed.push(...values) };
    const strict = { contextCodeGeneration: { strings: false, wasm: false } };
    expect(() => runInNewContext("eval('1')", {}, strict)).toThrow("Code generation");
    runInNewContext(code, sandbox, strict);

    const [request, revision] = exposed;
    expect(revision).toBe("c321ab449a653d11");
    expect(await (await request("/?client=android", { "x-features": "v" })).json()).toMatchObject({
      shop: { name: "Mobile", limits: { most: 99 } },
      letter: "Dear team (TEAM). Bye {{ as written }}\n",
      filled: "99 at home ${NOBODY_SUPPLIES_THIS}",
    });
    expect((await (await request("/?client=ios")).json()).shop.name).toBe("Café 😀");
  },
);

const IMPORT = 'import { loadProvider } from "optifold";';

test.each([
  ["cjs", "app.cjs", IMPORT],
  ["esm", "app.mjs", IMPORT],
  ["esm", "from-commonjs.mjs", 'const { loadProvider } = require("optifold");'],
])(
  "a Node app bundled as %s (%s) loads its files with no node_modules beside it",
  async (format, name, head) => {
    const app = `
    ${head}
    loadProvider("features", { schemas: { n: { type: "string" } } }).then((provider) =>
      console.log(provider.getOptions("n", ["a", "b"], { constraints: { client: "android" } })));
  `;
    const cwd = directory({
      [name]: await bundled(app, { platform: "node", format }),
      "features/.optify/config.json": '{ "areConfigurableValuesEnabled": true, /* Liquid */ }',
      "features/a.yaml": "options: { n: { $type: Optify.ConfigurableString, base: { liquid: '{{ x }}!' } } }",
      "features/b.toml":
        'conditions = { jsonPointer = "/client", matches = "^a" }\noptions.n.arguments.x = "hi"',
    });
    const result = node([join(cwd, name)], { cwd, env: { NODE_PATH: "" } });
    expect(result).toEqual({ status: 0, stdout: "hi!\n", stderr: "" });
  },
);
