import { createProvider } from "optifold/core";
import { ofrepHandler } from "optifold/ofrep";
import bundle from "../bundle.json";

export default { fetch: ofrepHandler(createProvider(bundle), { expose: ["shop"], token: "sesame" }) };
