import { once } from "node:events";
import { connect } from "node:net";
import { OFREPProvider } from "@openfeature/ofrep-provider";
import { OpenFeature } from "@openfeature/server-sdk";
import { expect, onTestFinished, test } from "vitest";
import { project } from "../support/project.js";
import { eventually, saveByRename } from "../support/reloads.js";
import { serving } from "../support/serve.js";

const FILES = {
  "_defaults.yaml":
    "options: { shop: { fast: false, limit: 10, title: Hi, steps: [a], box: { w: 1 } }, hidden: 1 }",
  "_defaults.prod.yaml": "options: { shop: { limit: 20 } }",
  "fast.yaml": "options: { shop: { fast: true } }",
  "_rollouts/fast.yaml": "rules: [{ conditions: { jsonPointer: /plan, equals: pro } }]",
};
const PLACEHOLDERS = { ".optify/config.json": { placeholders: true } };
const SHOP = ["--expose", "shop"];
const HEAD = "POST /ofrep/v1/evaluate/flags/shop.limit HTTP/1.1\r\nHost: localhost\r\n";

async function clientOf(baseUrl, headers) {
  onTestFinished(() => OpenFeature.clearProviders());
  const domain = `${baseUrl} ${headers}`;
  await OpenFeature.setProviderAndWait(domain, new OFREPProvider({ baseUrl, headers }));
  return OpenFeature.getClient(domain);
}

/** A connection that has sent some text. `answer` is all that it gets before it is closed. */
async function begun(port, text) {
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  onTestFinished(() => socket.destroy());
  const chunks = [];
  socket.on("data", (chunk) => chunks.push(chunk));
  await once(socket, "connect");
  socket.write(text);
  return { socket, answer: new Promise((resolve) => socket.on("close", () => resolve(chunks.join("")))) };
}

test("OpenFeature's provider reads every type of flag, and needs the token", async () => {
  const args = [...SHOP, "--environment", "prod"];
  const { url } = await serving(project(FILES).root, args, { OPTIFOLD_TOKEN: "s3cret\n" });
  const client = await clientOf(url, [["Authorization", "Bearer s3cret"]]);
  expect(await client.getBooleanDetails("shop.fast", false, { plan: "pro" })).toMatchObject({
    value: true,
    reason: "TARGETING_MATCH",
  });
  expect(await client.getBooleanValue("shop.fast", true)).toBe(false);
  expect(await client.getNumberValue("shop.limit", 0)).toBe(20);
  expect(await client.getStringValue("shop.title", "")).toBe("Hi");
  expect(await client.getObjectValue("shop.steps", [])).toEqual(["a"]);
  expect(await client.getObjectValue("shop.box", {})).toEqual({ w: 1 });
  expect(await client.getNumberDetails("hidden", 0)).toMatchObject({ value: 0, errorCode: "FLAG_NOT_FOUND" });
  expect(await client.getNumberDetails("shop.title", 0)).toMatchObject({ errorCode: "TYPE_MISMATCH" });
  const deep = JSON.parse(`${'{"a":'.repeat(500)}1${"}".repeat(500)}`);
  expect(await client.getNumberDetails("shop.limit", 0, deep)).toMatchObject({
    errorCode: "INVALID_CONTEXT",
  });
  expect(await client.getNumberDetails("shop.limit", 0, { large: "x".repeat(70_000) })).toMatchObject({
    errorCode: "GENERAL",
  });
  const stranger = await clientOf(url, [["X-API-Key", "wrong"]]);
  expect(await stranger.getNumberDetails("shop.limit", 0)).toMatchObject({ value: 0, errorCode: "GENERAL" });
});

test.each([[{ SHOP_KEY: "s3cret" }], [{}]])(
  "an outside value is withheld, with the variables %j",
  async (env) => {
    const { root } = project({
      ...PLACEHOLDERS,
      "_defaults.json": { options: { shop: { key: `\${env:SHOP_KEY}`, via: `a \${shop:key}`, limit: 1 } } },
    });
    const { ask } = await serving(root, SHOP, env);
    expect((await (await ask("")).json()).flags).toEqual([{ key: "shop.limit", value: 1, reason: "STATIC" }]);
  },
);

test("a template that fails is a PARSE_ERROR, whose reason only the log has", async () => {
  const { root } = project({
    ...FILES,
    ...PLACEHOLDERS,
    "fast.yaml": `options: { shop: { title: "\${shop:title}" } }`,
  });
  const { url, logs } = await serving(root, SHOP);
  const details = await (await clientOf(url)).getStringDetails("shop.title", "", { plan: "pro" });
  expect(details.errorCode).toBe("PARSE_ERROR");
  await logs("fast.yaml");
});

test("exposures are JSON lines on stdout, and a bulk answer makes none", async () => {
  const { root } = project({
    ...FILES,
    "big.yaml": "options: { shop: { limit: 99 } }",
    "_experiments/size.yaml":
      "unit: /targetingKey\nvariants: [{ name: control }, { name: big, features: [big] }]",
  });
  const { ask, stop, written } = await serving(root, [...SHOP, "--experiments"]);
  await ask("", { targetingKey: "bulk" });
  const { variant, metadata } = await (await ask("shop.limit", { targetingKey: "a\nb", email: "x" })).json();
  await stop();
  expect(
    written.stdout
      .trimEnd()
      .split("\n")
      .slice(1)
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { time: expect.any(String), experiment: "size", variant, id: "a\nb", revision: metadata.version },
  ]);
});

test("it follows the directory, and logs reloads and their errors", async () => {
  const { root } = project(FILES);
  const { serves, logs } = await serving(root, ["--expose", "hidden,shop.limit", "--expose", "shop.fast"]);
  saveByRename(root, "features/_defaults.yaml", "options: [");
  await logs(/A reload failed\. Still serving revision \w+\.\nfeatures\/_defaults\.yaml:1/);
  await serves("shop.limit", 10);
  saveByRename(root, "features/_defaults.yaml", "options: { shop: { fast: false, limit: 11 } }");
  await logs(/Reloads work again\.\nReloaded: now serving revision \w+/);
  await serves("shop.limit", 11);
});

test("an exposed path with no flags is a warning, at start and after the reload that empties it", async () => {
  const secret = { "secret.json": { options: { key: `\${env:KEY?none}` } } };
  const { root } = project({ ...FILES, ...PLACEHOLDERS, ...secret });
  const { logs, written } = await serving(root, ["--expose", "shpo", "key", "hidden"]);
  await logs(/warning: The exposed path "shpo" has no flags.*\n {2}Did you mean "shop"\?/);
  await logs('"key" has no flags, because outside values are never sent');
  expect(written.stderr).not.toContain('"hidden"');
  saveByRename(root, "features/_defaults.yaml", "options: { shop: { fast: false, limit: 11 } }");
  await logs('"hidden" has no flags');
  expect(written.stderr.match(/"shpo"/g)).toHaveLength(1);
});

test.each(["SIGTERM", "SIGINT"])("%s ends event streams, and lets a request finish", async (signal) => {
  const { url, port, stop, logs, serves } = await serving(project(FILES).root, SHOP);
  const stream = await fetch(`${url}/ofrep/v1/events`);
  const request = await begun(port, `${HEAD}Content-Length: 2\r\n\r\n{`);
  const spare = await begun(port, "");
  await serves("shop.limit", 10);
  const exit = stop(signal);
  await logs(`Stopping on ${signal}`);
  // It would reject if the stream had been cut off, and not ended.
  expect(await stream.text()).toMatch(/^id: /);
  expect(await spare.answer).toBe("");
  request.socket.write("}");
  expect(await request.answer).toMatch(/^HTTP\/1\.1 200 [\s\S]*"value":10/);
  expect(await exit).toEqual([0, null]);
});

test("a second signal ends a drain at once", async () => {
  const { port, stop, logs, serves } = await serving(project(FILES).root, SHOP);
  await begun(port, HEAD);
  await serves("shop.limit", 10);
  stop();
  await logs("Stopping");
  expect(await stop()).toEqual([null, "SIGTERM"]);
});

test("requests that are never finished are cut off, while others are served", async () => {
  const { port, serves, written } = await serving(project(FILES).root, SHOP);
  const slow = await Promise.all(
    ["", HEAD, `${HEAD}Content-Length: 9\r\n\r\n{`].map((text) => begun(port, text)),
  );
  await serves("shop.limit", 10);
  for (const { answer } of slow) expect(await answer).toMatch(/^HTTP\/1\.1 408 /);
  await eventually(() => expect(written.stderr).toMatch(/^Serving revision \w+\.\n$/));
}, 30_000);

test("no other command loads a server, and serve needs no package for it", async () => {
  const hooks = `export function resolve(specifier, context, next) {
    if (new RegExp(process.env.REFUSED).test(specifier)) throw new Error("It imports " + specifier);
    return next(specifier, context);
  }`;
  const { root, runWith } = project(FILES, {
    "hooks.mjs": hooks,
    "refuse.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
  });
  const refusing = (REFUSED) => ({ REFUSED, NODE_OPTIONS: "--import ./refuse.mjs" });
  expect(runWith(refusing("^node:http"), "dump")).toMatchObject({ status: 0, stderr: "" });
  expect(runWith(refusing("^node:http"), "serve", "--port", "0", ...SHOP).stderr).toContain(
    "It imports node:http",
  );
  const { serves } = await serving(root, SHOP, refusing("^@?hono"));
  await serves("shop.limit", 10);
});

test("a busy port is named, with the fix", async () => {
  const { root, run } = project(FILES);
  const { port } = await serving(root, SHOP);
  expect(run("serve", ...SHOP, "--port", String(port))).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(`^Port ${port} of "127.0.0.1" is already in use.\n.*another --port`),
  });
});

test.each([
  [[], "--expose"],
  [["--expose", "shop.*"], "no wildcards"],
  [[...SHOP, "--origin", "http://localhost:3000/"], "no path or final slash"],
  [[...SHOP, "--port", "80a"], "0 to 65535"],
  [[...SHOP, "--host", ""], "Give an address"],
  [[...SHOP, "--bundle", "b.json", "--dir", "features"], "--dir cannot be used"],
  [[...SHOP, "--key", "k"], "--key needs --redis"],
  [[...SHOP, "--last-good", "copy"], "--last-good needs"],
  [[...SHOP, "--url", "b.json"], "http:// or https://"],
  [SHOP, "OPTIFOLD_TOKEN is empty", { OPTIFOLD_TOKEN: "" }],
])("wrong usage: %j says %s", (...[args, text, env]) => {
  const result = project(FILES).runWith(env, "serve", "--port", "0", ...args);
  expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(text) });
});
