import assert from "node:assert/strict";
import { join } from "node:path";
import { withServer } from "../support/commands.js";

export const example = true;

function withApp(project, use) {
  project.standalone ??= join(project.deploy(".next/standalone"), "standalone");
  return withServer("server.js", { cwd: project.standalone }, use);
}

export const checks = {
  "a standalone build": (project) => project.run("npm", "run", "build"),
  "a server component, and its client component": (project) =>
    withApp(project, async (get) => {
      const page = async (user) => (await get(`/?user=${user}`)).text();
      const staff = await page("ada");
      assert.match(staff, /<h1>Welcome back<\/h1>/);
      assert.match(staff, /<p>Step 1 of 2: cart<\/p>/);
      assert.doesNotMatch(
        staff,
        /timeoutMs/,
        "An option that the page didn't hand over reached the browser.",
      );
      assert.match(await page("u1"), /<p>Step 1 of 4: cart<\/p>/);
    }),
  "a route handler": (project) =>
    withApp(project, async (get) => {
      const response = await get("/api/checkout?user=ada");
      assert.deepEqual(await response.json(), { steps: ["cart", "payment"] });
    }),
  "optifold/ofrep as a route": (project) =>
    withApp(project, async (get) => {
      const init = { method: "POST", body: JSON.stringify({ context: { user: { id: "ada" } } }) };
      const ask = async (cookie) => (await get("/flags/ofrep/v1/evaluate/flags", { cookie }, init)).json();
      const { flags, eventStreams } = await ask("user=ada");
      assert.deepEqual(flags, [
        { key: "checkout.steps", value: ["cart", "payment"], reason: "TARGETING_MATCH" },
      ]);
      assert.equal((await ask("user=u1")).flags[0].value.length, 4, "The client's claim was believed.");

      const stream = await get(eventStreams[0].endpoint.requestUri, { "last-event-id": "an earlier build" });
      const reader = stream.body.getReader();
      assert.match(new TextDecoder().decode((await reader.read()).value), /refetchEvaluation/);
      await reader.cancel();
    }),
  "edge middleware": (project) =>
    withApp(project, async (get) => {
      const { middleware } = project.readJson(".next/server/middleware-manifest.json");
      assert.deepEqual(Object.keys(middleware), ["/"], "The middleware wasn't built for the edge runtime.");
      const old = await get("/api/checkout", { "x-app-version": "3.9" });
      assert.deepEqual([old.status, await old.json()], [410, { message: "Please update the app." }]);
      assert.equal((await get("/api/checkout", { "x-app-version": "4.2" })).status, 200);
    }),
};
