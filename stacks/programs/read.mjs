import { loadProvider } from "optifold";

const provider = await loadProvider("features");
const selection = provider.select([], { constraints: { email: "ada@example.com" } });
console.log(JSON.stringify(provider.run(selection, () => provider.current().getOptions("shop"))));
