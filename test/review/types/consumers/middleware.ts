import type { IncomingMessage } from "node:http";
import express, { type Request } from "express";
import { type FeatureTypes, loadProvider, type Provider } from "optifold";
import { createProvider } from "optifold/core";
import { type FeatureContextOptions, featureContext as forExpress } from "optifold/express";
import { featureContext as forFastify } from "optifold/fastify";
import { featureContext as forHono } from "optifold/hono";
import { featureContext as forKoa } from "optifold/koa";
import type { Features } from "./features.js";

interface Declared extends Features {
  constraints: { seats?: number; user?: { id?: string | undefined } };
}

const provider = (await loadProvider("features")).typed<Declared>();
const name = "x-features";
declare const text: string;
declare const texts: string[];

forExpress(provider, {
  features: (request) => (request.url ? ["A", text] : ["b"]),
  header: { name, allow: ["B", "checkout/FAST"] },
  constraints: async (request) => ({ user: { id: request.url } }),
});
// @ts-expect-error A retired feature.
forExpress(provider, { features: (request) => (request.url ? ["A", "C"] : []) });
// @ts-expect-error A retired feature.
forExpress(provider, { header: { name, allow: ["A", "C"] } });
// @ts-expect-error A constraint of the wrong type.
forExpress(provider, { constraints: (request) => ({ seats: request.url }) });

forFastify(provider, {
  features: (request) => (request.url ? ["A", text] : ["b"]),
  header: { name, allow: ["B", "checkout/FAST"] },
  constraints: async (request) => ({ user: { id: request.url } }),
});
// @ts-expect-error A retired feature.
forFastify(provider, { features: (request) => (request.url ? ["A", "C"] : []) });
// @ts-expect-error A retired feature.
forFastify(provider, { header: { name, allow: ["A", "C"] } });
// @ts-expect-error A constraint of the wrong type.
forFastify(provider, { constraints: (request) => ({ seats: request.url }) });

forKoa(provider, {
  features: (request) => (request.url ? ["A", text] : ["b"]),
  header: { name, allow: ["B", "checkout/FAST"] },
  constraints: async (request) => ({ user: { id: request.url } }),
});
// @ts-expect-error A retired feature.
forKoa(provider, { features: (request) => (request.url ? ["A", "C"] : []) });
// @ts-expect-error A retired feature.
forKoa(provider, { header: { name, allow: ["A", "C"] } });
// @ts-expect-error A constraint of the wrong type.
forKoa(provider, { constraints: (request) => ({ seats: request.url }) });

forHono(provider, {
  features: (request) => (request.req.url ? ["A", text] : ["b"]),
  header: { name, allow: ["B", "checkout/FAST"] },
  constraints: async (request) => ({ user: { id: request.req.url } }),
});
// @ts-expect-error A retired feature.
forHono(provider, { features: (request) => (request.req.url ? ["A", "C"] : []) });
// @ts-expect-error A retired feature.
forHono(provider, { header: { name, allow: ["A", "C"] } });
// @ts-expect-error A constraint of the wrong type.
forHono(provider, { constraints: (request) => ({ seats: request.req.url }) });

forExpress(provider, { features: () => texts, header: { name, allow: texts }, constraints: () => null });
forExpress(provider, {
  features: async () => ["a", ...texts],
  header: { name, allow: (each) => each === "A" },
});
forExpress(provider, { features: async (request) => (request.url ? [`tenants/${text}`] : ["A", "B"]) });
// @ts-expect-error A retired feature.
forExpress(provider, { features: async () => ["C"] });
// @ts-expect-error A retired feature, beside a name that arrives at run time.
forExpress(provider, { features: () => ["C", text] });
// @ts-expect-error A retired feature.
forExpress(provider, { header: { name, allow: (each) => each === "C" } });
// @ts-expect-error An undeclared constraint.
forExpress(provider, { constraints: () => ({ userId: 1 }) });
// @ts-expect-error A retired feature.
forHono(createProvider({}).typed<Features>(), { features: () => ["C"] });
// @ts-expect-error A retired feature.
express().use(forExpress(provider, { features: (request: Request) => [request.path, "C"] }));

// Options that stand apart from the call name their types.
const typed: FeatureContextOptions<IncomingMessage, Declared> = {
  features: () => ["A"],
  header: { name, allow: ["B"] },
};
const untyped: FeatureContextOptions<IncomingMessage> = { features: () => ["C"] };
forExpress(provider, typed);
forExpress(provider, untyped);
// @ts-expect-error A retired feature.
export const retired: typeof typed = { features: () => ["C"] };

forExpress<Request>(provider, { features: (request) => [request.path, "A"] });

export function generic<F extends FeatureTypes, S>(any: Provider<F, S>, names: F["names"][]): void {
  forExpress(any, {
    features: () => ["A"],
    header: { name, allow: ["B"] },
    constraints: () => ({ ip: text }),
  });
  forFastify(any, { features: () => names, header: { name, allow: (each) => each === "A" } });
  forKoa(any, { features: () => texts });
  forHono(any);
}

export function genericList<List extends readonly string[]>(any: Provider, list: List): void {
  forExpress(any, { features: () => list, header: { name, allow: list } });
}

export function genericName<Name extends Features["names"]>(chosen: Name, list: readonly Name[]): void {
  forExpress(provider, { features: () => [chosen], header: { name, allow: list } });
  forExpress(provider, { features: (request) => (request.url ? Promise.resolve(texts) : []) });
}
