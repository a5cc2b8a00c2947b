// Only compiled, never run. Each expected error shows that a value has a real type.
import { createServer } from "node:http";
import express, { type Request } from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import type { Redis } from "ioredis";
import Koa from "koa";
import { type Bundle, loadProvider, type Selection } from "optifold";
import { createProvider } from "optifold/core";
import { featureContext as forExpress } from "optifold/express";
import { featureContext as forFastify } from "optifold/fastify";
import { featureContext as forHono } from "optifold/hono";
import { featureContext as forKoa } from "optifold/koa";
import { OptionsProvider, OptionsWatcher } from "optifold/optify";
import { publish, redisSource } from "optifold/redis";
import type { createClient, RedisClientType } from "redis";
import { z } from "zod";

const limits = z.object({ most: z.number() });
const provider = (await loadProvider("features", { schemas: { limits } })).typed<{
  options: { greeting: string };
  names: "A";
}>();
const core = createProvider({ defaults: {} });

express()
  .use(forExpress(provider))
  .use(forExpress(provider, { features: (request) => [request.path] }))
  .use("/api", forExpress(provider, { constraints: async (request: Request) => ({ ip: request.ip }) }))
  .get("/", (request) => {
    request.optifold satisfies Selection;
    // @ts-expect-error
    request.optifold.missing;
  });
// @ts-expect-error
forExpress(core);
// @ts-expect-error
forExpress(provider, { header: { name: "x-features" } });

const middleware = forExpress(provider, { features: (request) => [request.url ?? ""] });
createServer((request, response) =>
  middleware(request, response, () => {
    request.optifold satisfies Selection;
    // @ts-expect-error
    request.optifold.missing;
  }),
);

Fastify()
  .register(forFastify(provider, { features: (request) => [request.hostname] }))
  .get("/", (request) => {
    request.optifold satisfies Selection;
    // @ts-expect-error
    request.optifold.missing;
  });

new Koa().use(forKoa(provider, { features: (context) => [context.path] })).use((context) => {
  context.state.optifold satisfies Selection;
  // @ts-expect-error
  context.state.optifold.missing;
});

new Hono()
  .use(forHono(provider), forHono(core, { features: (context) => [context.req.path] }))
  .get("/", (context) => {
    context.get("optifold") satisfies Selection;
    // @ts-expect-error
    context.get("optifold").missing;
    return context.text(provider.current().getOptions("greeting"));
  });

declare const clients: [ReturnType<typeof createClient>, RedisClientType, Redis];
declare const bundle: Bundle;
await loadProvider(["features", redisSource({ client: clients[0], key: "features" })]);
redisSource({ client: clients[2], key: "features" });
await publish({ client: clients[1], key: "features" }, bundle);

OptionsProvider.build("features").init().getOptions("limits", ["A"], limits).most satisfies number;
OptionsWatcher.build("features").addListener((_, { changedPaths }) => changedPaths satisfies string[]);
