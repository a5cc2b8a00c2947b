// It is compiled apart from the others, since its declaration holds for a whole program.
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import Koa from "koa";
import { loadProviderSync, type Selection } from "optifold";
import { featureContext as forExpress } from "optifold/express";
import { featureContext as forFastify } from "optifold/fastify";
import { featureContext as forHono } from "optifold/hono";
import { featureContext as forKoa } from "optifold/koa";
import { typeOf } from "./exactly.js";
import type { Features } from "./features.js";

const schemas = { since: { parse: (value: unknown) => new Date(String(value)) } };
const provider = loadProviderSync("features", { schemas }).typed<Features>();
type Typed = ReturnType<typeof provider.current>;

declare global {
  namespace Optifold {
    interface Register {
      provider: typeof provider;
    }
  }
}

express()
  .use(forExpress(provider))
  .get("/", ({ optifold }) => {
    typeOf(optifold.getOptions("myConfig").greeting).is<string>();
    typeOf(optifold.getOptions("since")).is<Date>();
    optifold satisfies Selection;
    // @ts-expect-error A retired feature.
    optifold.isEnabled("C");
  });
Fastify()
  .register(forFastify(provider))
  .get("/", (request) => typeOf(request.optifold).is<Typed>());
new Koa().use(forKoa(provider)).use((context) => typeOf(context.state.optifold).is<Typed>());
new Hono().use(forHono(provider)).use(async (context) => typeOf(context.get("optifold")).is<Typed>());
