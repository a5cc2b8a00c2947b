import express from "express";
import { loadProvider } from "optifold";
import { featureContext } from "optifold/express";

const provider = await loadProvider(new URL("features", import.meta.url), {
  watch: true,
  // A real service would send these to its analytics.
  onExposure: ({ experiment, variant, id }) => log({ event: "exposure", experiment, variant, id }),
});
provider.on("reload", ({ revision }) => log({ event: "reload", revision }));
provider.on("reloadError", ({ message }) => log({ event: "reloadError", message }));

const app = express();

app.use(
  featureContext(provider, {
    // A real service would take the id from its session.
    constraints: ({ query }) => ({ user: { id: query.user }, app: { version: query.app } }),
    experiments: true,
  }),
);

// The code names no feature. The files decide who gets which options.
app.get("/checkout", (_, response) => response.json(provider.current().getOptions("checkout")));
app.get("/banner", (_, response) => response.json(provider.current().getOptions("banner")));

const server = app.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", (error) => {
  if (error) throw error;
  log({ event: "listening", url: `http://127.0.0.1:${server.address().port}` });
});

function log(entry) {
  console.log(JSON.stringify(entry));
}
