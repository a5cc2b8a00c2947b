const assert = require("node:assert/strict");
const { loadProviderSync, OptifoldError } = require("optifold");
const { featureContext } = require("optifold/express");

const provider = loadProviderSync("features");
assert.deepEqual(provider.getOptions("myConfig", []), { timeoutMs: 1000, greeting: "Hello World!" });
assert.throws(() => provider.getOptions("myConfig", ["unknown"]), OptifoldError);
assert.equal(typeof featureContext(provider), "function");

for (const entry of ["core", "fastify", "koa", "hono", "redis", "optify"]) {
  assert.notDeepEqual(Object.keys(require(`optifold/${entry}`)), []);
}
