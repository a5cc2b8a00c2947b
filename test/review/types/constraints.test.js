import { join } from "node:path";
import { expect, test } from "vitest";
import { consumer, typeCheck } from "../../support/consumers.js";
import { directory } from "../../support/files.js";
import { cli } from "../../support/processes.js";

const DECLARED = {
  "/user/id": "id",
  "/user/roles": "list",
  "/headers/x-client": "text",
  "/items/0": "text",
  "/seats": "number",
  "/beta": "boolean",
  "/signedUp": "date",
  "/country": ["CA", 'U"S'],
};

const APP = `
import { loadProvider } from "optifold";
import { featureContext } from "optifold/express";
import { OptifoldProvider } from "optifold/openfeature";
import type { Constraints, Features } from "./features.js";

const plain = await loadProvider("features");
const provider = plain.typed<Features>();
featureContext(provider, { constraints: (): Constraints => ({ seats: 1 }), overrides: async () => ({}) });
new OptifoldProvider(provider);

class ObjectId { toJSON(): string { return "a1"; } }
class User {
  #id = new ObjectId();
  name = "Ada";
  roles = new Set(["admin"]);
  get id(): ObjectId { return this.#id; }
}
const wider = { user: { id: 1n, roles: ["a"] as const, age: 3 }, traceId: "t" };
provider.select([], { constraints: wider });
provider.select([], { constraints: { user: new User(), headers: new Headers(), items: ["a"], country: "FR" } });
provider.select([], { constraints: { user: new Map<string, number>(), headers: new URLSearchParams() } });
provider.getOptions("n", [], { constraints: { seats: "12", beta: "true", signedUp: new Date(), user: null } });
provider.getAllOptions([], { constraints: { user: { id: undefined }, headers: { "x-client": "ios" } } });

// @ts-expect-error: misspelt
provider.select([], { constraints: { user: { idd: 1 } } });
// @ts-expect-error: misspelt
provider.getOptions("n", [], { constraints: { seat: 1 } });
// @ts-expect-error: not a number
provider.getAllOptions([], { constraints: { seats: "many" } });
// @ts-expect-error: not an id
provider.select([], { constraints: { user: { id: { value: 1 } } } });

// A module that was generated without declarations takes any object, as an untyped provider does.
plain.typed<Omit<Features, "constraints">>().select([], { constraints: { anything: 1 } });
plain.select([], { constraints: { anything: 1 } });
`;

test("a typed provider takes the declared constraints in every form that it can read", () => {
  const features = directory({ "_constraints.json": DECLARED, "a.json": { options: { n: 1 } } });
  const root = consumer({ "app.ts": APP });
  expect(cli(["types", "--dir", features, "--output", join(root, "features.ts")]).status).toBe(0);
  expect(typeCheck(root, ["app.ts"])).toEqual({ status: 0, stdout: "", stderr: "" });
});
