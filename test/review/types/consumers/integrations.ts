import { OpenFeature } from "@openfeature/server-sdk";
import express, { type Request } from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import Koa from "koa";
import { type Json, loadProvider } from "optifold";
import { createProvider } from "optifold/core";
import { featureContext as forExpress } from "optifold/express";
import { featureContext as forFastify } from "optifold/fastify";
import { featureContext as forHono } from "optifold/hono";
import { featureContext as forKoa } from "optifold/koa";
import { featuresFromFlags, OptifoldProvider } from "optifold/openfeature";
import { z } from "zod";
import { typeOf } from "./exactly.js";
import type { Features } from "./features.js";

const schemas = { port: z.number() };
const plain = await loadProvider("features");
const checked = await loadProvider("features", { schemas });
const core = createProvider({}, { schemas }).typed<Features>();

for (const provider of [plain, plain.typed<Features>(), checked, checked.typed<Features>()] as const) {
  express().use(forExpress(provider, { features: (request: Request) => [request.path] }));
  await Fastify().register(forFastify(provider, { constraints: (request) => ({ ip: request.ip }) }));
  new Koa().use(forKoa(provider, { features: async (context) => [context.path] }));
  new Hono().use(forHono(provider, { features: (context) => [context.req.path], experiments: true }));
  OpenFeature.setProvider(new OptifoldProvider(provider, { experiments: true }));
}

new Hono().use(forHono(core));
// @ts-expect-error A provider of optifold/core has no request context.
forExpress(core);
// @ts-expect-error A provider of optifold/core has no request context.
new OptifoldProvider(core);
// @ts-expect-error The provider hasn't been awaited.
forKoa(loadProvider("features"));

express().get("/", (request) => typeOf(request.optifold.getOptions("a")).is<Json | undefined>());
Fastify().get("/", (request) => typeOf(request.optifold.revision).is<string>());
new Koa().use((context) => typeOf(context.state.optifold.isEnabled("a")).is<boolean>());
new Hono().use(async (context) => typeOf(context.get("optifold").features).is<readonly string[]>());

const mapping = { kill: "A", pair: ["A", "B"], theme: { dark: ["B"], light: "A" } };
plain
  .typed<Features>()
  .select(await featuresFromFlags(OpenFeature.getClient(), mapping, { targetingKey: "1" }));
