import Fastify from "fastify";
import { createProvider } from "optifold";
import { featureContext } from "optifold/fastify";
import { generate, inMemory } from "./data.js";

const provider = createProvider(inMemory(generate()));
const names = ["Flag0", "Flag20"];
const app = Fastify();

if (process.argv[2] === "bare") {
  const options = provider.getOptions("key0", names);
  app.get("/", (_, reply) => reply.send(options.section0.group0));
} else {
  await app.register(featureContext(provider, { features: () => names }));
  const selectionOf =
    process.argv[2] === "current" ? () => provider.current() : (request) => request.optifold;
  app.get("/", (request, reply) => reply.send(selectionOf(request).getOptions("key0").section0.group0));
}

console.log(await app.listen({ host: "127.0.0.1", port: 0 }));
