import { loadProviderSync } from "optifold";

const provider = loadProviderSync("features");
console.log(JSON.stringify(provider.getOptions("shop", [], { constraints: { email: "ada@example.com" } })));
