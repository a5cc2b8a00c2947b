import assert from "node:assert/strict";
import { loadProvider } from "optifold";

const provider = await loadProvider("features");
assert.deepEqual(provider.getOptions("myConfig", ["A"]), { timeoutMs: 250, greeting: "Hello optifold!" });

// No optional peer is installed here, and only the OpenFeature entry needs one to be imported.
for (const entry of ["core", "express", "fastify", "koa", "hono", "redis", "optify"]) {
  assert.notDeepEqual(Object.keys(await import(`optifold/${entry}`)), []);
}
