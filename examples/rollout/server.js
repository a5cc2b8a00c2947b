import express from "express";
import { loadProvider } from "optifold";
import { featureContext } from "optifold/express";
import { featuresFromFlags } from "optifold/openfeature";
import { flags, setKillSwitch } from "./flags.js";

const provider = await loadProvider(new URL("features", import.meta.url), { watch: true });
provider.on("reload", ({ revision }) => log({ event: "reload", revision }));
provider.on("reloadError", ({ message }) => log({ event: "reloadError", message }));

const app = express();

app.use(
  featureContext(provider, {
    // A real service would take the id from its session.
    constraints: (request) => ({ user: { id: request.query.user } }),
    experiments: true,
    // These apply after the features that experiments assign, so the kill switch wins.
    features: () => featuresFromFlags(flags, { "kill-fast-checkout": "checkout/safe" }),
  }),
);

app.get("/checkout", (request, response) => {
  const selection = provider.current();
  // While the switch is on nobody sees their variant, so analytics mustn't count them.
  if (!selection.isEnabled("checkout/safe")) {
    for (const assignment of selection.assignments) {
      log({ event: "assignment", user: request.query.user, ...assignment });
    }
  }
  response.json(selection.getOptions("checkout"));
});

app.put("/kill-switch", (_, response) => {
  setKillSwitch(true);
  response.sendStatus(204);
});

app.delete("/kill-switch", (_, response) => {
  setKillSwitch(false);
  response.sendStatus(204);
});

const server = app.listen(Number(process.env.PORT ?? 3000), "127.0.0.1", (error) => {
  if (error) throw error;
  log({ event: "listening", url: `http://127.0.0.1:${server.address().port}` });
});

function log(entry) {
  console.log(JSON.stringify(entry));
}
