import assert from "node:assert/strict";
import { withServer } from "../support/commands.js";

export const example = true;

export const checks = {
  "a build": (project) => project.run("npm", "run", "build"),
  "a service reads each request's options": (project) =>
    withServer("dist/main.js", { cwd: project.folder }, async (get) => {
      const steps = async (user) => (await (await get(`/checkout?user=${user}`)).json()).steps;
      assert.deepEqual(await Promise.all([steps("ada"), steps("u1")]), [
        ["cart", "payment"],
        ["cart", "address", "payment", "review"],
      ]);
    }),
};
