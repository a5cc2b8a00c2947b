import { once } from "node:events";
import { createServer, request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import multipart from "@fastify/multipart";
import { getRequestListener } from "@hono/node-server";
import { bodyParser } from "@koa/bodyparser";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { Hono as OldHono } from "hono-4.6";
import Koa from "koa";
import multer from "multer";
import { featureContext as forExpress } from "optifold/express";
import { featureContext as forFastify } from "optifold/fastify";
import { featureContext as forHono } from "optifold/hono";
import { featureContext as forKoa } from "optifold/koa";
import { onTestFinished } from "vitest";

const upload = multer().single("file");
const fileOf = (request) => request.file?.buffer.toString();
const describeError = (error) => ({ error: error.code ?? error.message });

/**
 * The same app in each framework: `before`, the middlewares, the framework's usual body parsers, and then
 * `handle({ selection, body, setHeader })`, whose result is sent as JSON. An error is a 500 with its code.
 */
export const FRAMEWORKS = [
  {
    name: "Express",
    featureContext: forExpress,
    headerOf: (request, name) => request.get(name),
    listener({ before, middlewares, handle }) {
      const app = express();
      app.use((_request, _response, next) => next(before()));
      app.use(...middlewares, express.json(), upload, async (request, response) => {
        const setHeader = (name, value) => response.set(name, value);
        const body = fileOf(request) ?? request.body;
        response.json(await handle({ selection: request.optifold, body, setHeader }));
      });
      return app.use((error, _request, response, _next) => response.status(500).json(describeError(error)));
    },
  },
  {
    name: "node:http",
    featureContext: forExpress,
    headerOf: (request, name) => request.headers[name],
    listener:
      ({ before, middlewares, handle }) =>
      (request, response) => {
        const headers = { "content-type": "application/json" };
        const reply = (status, value) => response.writeHead(status, headers).end(JSON.stringify(value));
        const fail = (error) => reply(500, describeError(error));
        const respond = (body) =>
          handle({
            selection: request.optifold,
            body,
            setHeader: (name, value) => Object.assign(headers, { [name]: value }),
          }).then((value) => reply(200, value), fail);
        // Listeners, unlike promises, don't carry a context by themselves.
        const readBody = () => {
          if (request.url === "/upload") return upload(request, response, () => respond(fileOf(request)));
          const chunks = [];
          request.on("data", (chunk) => chunks.push(chunk));
          request.on("end", () => respond(chunks.length > 0 ? JSON.parse(Buffer.concat(chunks)) : undefined));
        };
        const step = ([first, ...rest]) =>
          first ? first(request, response, (error) => (error ? fail(error) : step(rest))) : readBody();
        before();
        step(middlewares);
      },
  },
  {
    name: "Fastify",
    featureContext: forFastify,
    headerOf: (request, name) => request.headers[name],
    async listener({ before, middlewares, handle }) {
      const app = Fastify();
      app.addHook("onRequest", (_request, _reply, next) => next(before()));
      for (const plugin of [...middlewares, multipart]) await app.register(plugin);
      app.setErrorHandler((error, _request, reply) => reply.code(500).send(describeError(error)));
      app.all("/*", async (request, reply) => {
        const body = request.isMultipart() ? await text((await request.file()).file) : request.body;
        return handle({ selection: request.optifold, body, setHeader: reply.header.bind(reply) });
      });
      await app.ready();
      return app.routing;
    },
  },
  {
    name: "Koa",
    featureContext: forKoa,
    headerOf: (context, name) => context.headers[name],
    listener({ before, middlewares, handle }) {
      const app = new Koa().use(async (context, next) => {
        before();
        await next().catch((error) => Object.assign(context, { status: 500, body: describeError(error) }));
      });
      for (const middleware of [...middlewares, bodyParser()]) app.use(middleware);
      app.use(async (context) => {
        const { req, res, state, request } = context;
        await new Promise((resolve) => upload(req, res, resolve));
        const body = fileOf(req) ?? request.body;
        context.body = await handle({
          selection: state.optifold,
          body,
          setHeader: context.set.bind(context),
        });
      });
      return app.callback();
    },
  },
  {
    name: "Hono",
    featureContext: forHono,
    headerOf: (context, name) => context.req.header(name),
    listener({ before, middlewares, handle }) {
      const app = new Hono().use((_context, next) => next(before()), ...middlewares);
      app.onError((error, context) => context.json(describeError(error), 500));
      app.all("*", async (context) => {
        const { req } = context;
        const read = {
          "/json": () => req.json(),
          "/upload": async () => (await req.parseBody()).file.text(),
        };
        const body = await read[req.path]?.();
        return context.json(
          await handle({ selection: context.get("optifold"), body, setHeader: context.header }),
        );
      });
      return getRequestListener(app.fetch, { overrideGlobalObjects: false });
    },
  },
];

/** Before 4.7.7, Hono changed a response's headers in place. */
export const HONOS = [
  ["Hono", Hono],
  ["Hono 4.6", OldHono],
];

/** Serves a request listener on a free loopback port until the test ends, and gives the port. */
export async function listen(listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return server.address().port;
}

/** Makes one request. `writeBody(request)` may take its time, and needn't end the request. */
export async function send(port, { writeBody, ...options } = {}) {
  const method = writeBody ? "POST" : "GET";
  const request = httpRequest({ host: "127.0.0.1", port, method, agent: false, ...options });
  const answered = once(request, "response");
  await writeBody?.(request);
  request.end();
  const [response] = await answered;
  const content = await text(response);
  const { statusCode: status, headers } = response;
  const body = /json/.test(headers["content-type"]) ? JSON.parse(content) : content;
  return { status, headers, body, isReused: request.reusedSocket };
}

/** Starts a framework's app behind one middleware, and gives a function that sends it a request. */
export async function serve(framework, provider, options, app = {}) {
  const port = await listen(
    await framework.listener({
      before: () => {},
      middlewares: [framework.featureContext(provider, options)],
      handle: async ({ selection }) => selection.features,
      ...app,
    }),
  );
  return Object.assign((headers, rest) => send(port, { headers, ...rest }), { port });
}
