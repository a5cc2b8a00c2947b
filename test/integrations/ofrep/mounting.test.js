import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { consumer } from "../../support/consumers.js";
import { ROOT, write } from "../../support/files.js";
import { stepsOf } from "../../support/markdown.js";
import { FLAGS } from "../../support/ofrep.js";
import { started } from "../../support/redis.js";

const STEPS = stepsOf(readFileSync(join(ROOT, "docs/serving.md"), "utf8"));
const FILES = Object.fromEntries(STEPS.map(({ path, text }) => [path, text]));

test("the manual's shutdown ends a process that has an event stream open", async () => {
  const cwd = consumer({
    ...FILES,
    "main.js": `
      import { serve } from "@hono/node-server";
      import { loadProvider } from "optifold";
      import { ofrepHandler } from "optifold/ofrep";
      import { shutDown } from "./shutdown.js";
      const provider = await loadProvider("features", { watch: true });
      const fetch = ofrepHandler(provider, { expose: ["checkout"] });
      const server = serve({ fetch, hostname: "127.0.0.1", port: 0 }, ({ port }) => console.log(String(port)));
      process.once("SIGTERM", () => shutDown(server, provider));`,
  });
  const { child, exit } = started(process.execPath, ["main.js"], { cwd });
  const stream = await fetch(`http://127.0.0.1:${Number(await once(child.stdout, "data"))}/ofrep/v1/events`);
  const cut = expect(stream.text()).rejects.toThrow();
  child.kill("SIGTERM");
  expect(await exit).toEqual([0, null]);
  await cut;
});

test.each([
  ["hono-app.js", "getRequestListener(app.fetch)"],
  ["express-app.js", "app"],
])("the manual's %s trusts only the session, and tells of a saved file", async (file, listener) => {
  const cwd = consumer({
    ...FILES,
    "session.js":
      'export const userOf = async (cookie) => cookie === "session=1" ? { id: "u1", plan: "pro" } : null;',
    "main.js": `
      import { createServer } from "node:http";
      import { getRequestListener } from "@hono/node-server";
      import { app } from "./${file}";
      const server = createServer(${listener}).listen(0, "127.0.0.1", () => console.log(String(server.address().port)));`,
  });
  const { child } = started(process.execPath, ["main.js"], { cwd });
  const origin = `http://127.0.0.1:${Number(await once(child.stdout, "data"))}`;
  const ask = async (path, cookie) => {
    const body = JSON.stringify({ context: { targetingKey: "ada", plan: "pro" } });
    const headers = { cookie, origin, "content-type": "application/json" };
    return (await fetch(`${origin}/flags${FLAGS}${path}`, { method: "POST", body, headers })).json();
  };
  expect((await ask("/checkout.fast", "")).value).toBe(false);
  expect((await ask("/checkout.fast", "session=1")).value).toBe(true);
  expect((await ask("/database.host", "session=1")).errorCode).toBe("FLAG_NOT_FOUND");

  const stream = await fetch(origin + (await ask("", "")).eventStreams[0].endpoint.requestUri);
  write(cwd, { "features/_rollouts/fast.yaml": "rules: []" });
  let heard = "";
  for await (const text of stream.body.pipeThrough(new TextDecoderStream())) {
    heard += text;
    if (heard.includes("refetchEvaluation")) break;
  }
  expect(heard).toContain("refetchEvaluation");
  expect((await ask("/checkout.fast", "session=1")).value).toBe(false);
});
