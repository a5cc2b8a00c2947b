import assert from "node:assert/strict";
import { Miniflare } from "miniflare";

// No nodejs_compat, so there is no Node.js built-in. Without `cf: false`, Miniflare would call Cloudflare.
const workerd = new Miniflare({
  modules: true,
  scriptPath: process.argv[2],
  compatibilityDate: "2025-01-01",
  cf: false,
});
const evaluate = (path, headers) =>
  workerd.dispatchFetch(`http://localhost/ofrep/v1/evaluate/flags${path}`, {
    method: "POST",
    headers: { "x-api-key": "sesame", ...headers },
    body: JSON.stringify({ context: { email: "ada@example.com" } }),
  });
try {
  const bulk = await evaluate("");
  const { flags, eventStreams } = await bulk.json();
  assert.equal(flags.find(({ key }) => key === "shop.discount").value, 20);
  assert.equal((await evaluate("", { "if-none-match": bulk.headers.get("etag") })).status, 304);

  const stream = await workerd.dispatchFetch(`http://localhost${eventStreams[0].endpoint.requestUri}`, {
    headers: { "last-event-id": "an earlier deployment" },
  });
  const reader = stream.body.getReader();
  assert.match(new TextDecoder().decode((await reader.read()).value), /refetchEvaluation/);
  await reader.cancel();

  console.log(JSON.stringify((await (await evaluate("/shop")).json()).value));
} finally {
  await workerd.dispose();
}
