import { connect } from "node:net";
import { Readable } from "node:stream";
import Fastify from "fastify";
import Koa from "koa";
import { createProvider } from "optifold";
import { featureContext as forExpress } from "optifold/express";
import { featureContext as forFastify } from "optifold/fastify";
import { featureContext as forHono } from "optifold/hono";
import { featureContext as forKoa } from "optifold/koa";
import { describe, expect, test, vi } from "vitest";
import { HONOS, listen, send } from "../../support/frameworks.js";

const provider = createProvider({ features: { a: {} } });
const options = { features: () => ["a"], header: { name: "x-features", allow: ["a"] } };

test.each([
  ["an object", [{ vary: "Accept", "set-cookie": ["a", "b"] }]],
  ["a status message and an object", ["Fine", { VARY: ["Accept"], "set-cookie": ["a", "b"] }]],
  ["a flat list", [["Set-Cookie", ["a", "b"], "Vary", "Accept"]]],
])("node:http: Vary survives writeHead with %s", async (_, args) => {
  const middleware = forExpress(provider, options);
  const port = await listen((request, response) =>
    middleware(request, response, () => response.writeHead(200, ...args).end()),
  );
  expect((await send(port)).headers).toMatchObject({ vary: "Accept, x-features", "set-cookie": ["a", "b"] });
});

test("node:http: a listener on the response has the selection", async () => {
  const middleware = forExpress(provider, options);
  const logged = [];
  const port = await listen((request, response) => {
    response.on("close", () => logged.push(provider.current().features));
    middleware(request, response, () => response.end());
  });
  await send(port);
  await vi.waitFor(() => expect(logged).toEqual([["a"]]), 20_000);
});

test("Koa: Vary survives Koa's own error page, which drops all headers", async () => {
  const app = new Koa().use(forKoa(provider, options)).use((context) => context.throw(404));
  const response = await send(await listen(app.callback()));
  expect(response).toMatchObject({ status: 404, headers: { vary: "x-features" } });
});

describe.each(HONOS)("%s", (_, App) => {
  const redirect = () => Response.redirect("http://localhost/a");
  const failing = forHono(provider, { ...options, features: () => Promise.reject(new Error("down")) });
  const answerOf = async (app) => {
    const { status, headers } = await app.request("/");
    return [status, headers.get("vary")];
  };

  test("Vary is added to a response whose headers are immutable", async () => {
    const port = await listen((_request, response) => response.setHeader("Vary", "Accept").end("far"));
    const behind = (handler) => new App().use(forHono(provider, options)).get("/", handler);
    expect(await answerOf(behind(redirect))).toEqual([302, "x-features"]);
    const proxy = behind(() => fetch(`http://127.0.0.1:${port}`));
    expect(await answerOf(proxy)).toEqual([200, "Accept, x-features"]);
    expect(await (await proxy.request("/")).text()).toBe("far");
  });

  test.each([
    ["the context", (context) => context.text("", 500), [500, "x-features"]],
    ["a redirect", redirect, [302, "x-features"]],
    [
      "its own Vary",
      () => new Response("", { status: 503, headers: { vary: "Accept" } }),
      [503, "Accept, x-features"],
    ],
  ])(
    "Vary is set when features() throws, and the error handler answers with %s",
    async (_, answer, expected) => {
      const app = new App()
        .use(failing)
        .get("/", redirect)
        .onError((_error, context) => answer(context));
      expect(await answerOf(app)).toEqual(expected);
    },
  );

  test("Vary is set when features() throws and no route matches", async () => {
    const app = new App().use(failing).onError((_error, context) => context.text("", 500));
    expect(await answerOf(app)).toEqual([500, "x-features"]);
  });
});

test("Fastify: synchronous callbacks reach the handler in the same tick", async () => {
  const app = Fastify();
  await app.register(forFastify(provider, { ...options, constraints: () => ({}) }));
  const order = [];
  app.get("/", (_request, reply) => {
    order.push("handler");
    reply.send(provider.current().features);
  });
  await app.ready();
  const port = await listen((request, response) => {
    app.routing(request, response);
    order.push("returned");
  });
  expect((await send(port, { headers: { "x-features": "a" } })).body).toEqual(["a"]);
  expect(order).toEqual(["handler", "returned"]);
});

test("Fastify: the plugin covers the scope that registers it, with all of its hooks", async () => {
  const app = Fastify();
  const seen = [];
  await app.register(async (scope) => {
    await scope.register(forFastify(provider, options));
    for (const hook of ["preValidation", "preHandler", "onSend", "onResponse"]) {
      scope.addHook(hook, async () => void seen.push(provider.current().features[0]));
    }
    scope.post("/inside", (request) => request.optifold.features);
  });
  app.get("/outside", (request) => [request.optifold ?? "none"]);
  await app.ready();
  const port = await listen(app.routing);
  const post = { headers: { "content-type": "application/json" }, writeBody: (stream) => stream.write("1") };
  expect((await send(port, { path: "/inside", ...post })).body).toEqual(["a"]);
  expect((await send(port, { path: "/outside" })).body).toEqual(["none"]);
  expect(seen).toEqual(["a", "a", "a", "a"]);
});

test.each(["GET", "POST"])(
  "Fastify: onResponse has the selection of its own pipelined %s",
  async (method) => {
    const app = Fastify();
    const seen = [];
    await app.register(forFastify(provider, { header: options.header }));
    app.addHook("onResponse", async () => void seen.push(provider.current().features));
    await app.all("/", async () => "ok").ready();
    const ask = (names, connection) =>
      `${method} / HTTP/1.1\r\nHost: localhost\r\nx-features: ${names}\r\nConnection: ${connection}\r\n\r\n`;
    connect(await listen(app.routing), "127.0.0.1")
      .resume()
      .write(ask("a", "keep-alive") + ask("", "close"));
    await vi.waitFor(() => expect(seen).toEqual([["a"], []]), 20_000);
  },
);

test("Fastify: a client that leaves is noticed with its selection in force", async () => {
  const app = Fastify();
  const seen = [];
  await app.register(forFastify(provider, options));
  app.addHook("onRequestAbort", async (_request) => void seen.push(provider.current().features));
  await app.get("/", () => void socket.destroy()).ready();
  const socket = connect(await listen(app.routing), "127.0.0.1");
  socket.write("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n");
  await vi.waitFor(() => expect(seen).toEqual([["a"]]), 20_000);
});

test.each([
  ["hijacked", (reply) => void reply.hijack().raw.end()],
  ["streamed", (reply) => reply.send(Readable.from(["a"]))],
])("Fastify: Vary is added to a %s reply, also when injected", async (_, answer) => {
  const app = Fastify();
  await app.register(forFastify(provider, options));
  await app.get("/", (_request, reply) => answer(reply)).ready();
  expect((await send(await listen(app.routing))).headers.vary).toBe("x-features");
  expect((await app.inject("/")).headers.vary).toBe("x-features");
});

test("Fastify: an injected request gets Vary beside the route's own", async () => {
  const app = Fastify();
  await app.register(forFastify(provider, options));
  app.get("/", (request, reply) => reply.header("Vary", "Accept").send(request.optifold.features));
  const response = await app.inject("/");
  expect([response.headers.vary, response.json()]).toEqual(["Accept, x-features", ["a"]]);
});
