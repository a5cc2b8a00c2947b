import { Miniflare } from "miniflare";

// No nodejs_compat, so there is no Node.js built-in. Without `cf: false`, Miniflare would call Cloudflare.
const workerd = new Miniflare({
  modules: true,
  scriptPath: process.argv[2],
  compatibilityDate: "2025-01-01",
  cf: false,
});
try {
  const response = await workerd.dispatchFetch("http://localhost/?email=ada@example.com");
  console.log(await response.text());
} finally {
  await workerd.dispose();
}
