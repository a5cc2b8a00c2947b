import { loadProviderSync, type Provider } from "optifold";
import type { Features } from "./features.js";

const provider = loadProviderSync("features").typed<Features>();
const shop: { discount: number; greeting: string } = provider.getOptions("shop", ["sale"]);
console.log(JSON.stringify(shop));

// These two prove that the package's types were found, and didn't fall back to `any`.
// @ts-expect-error: there is no such feature
export const misspelt = () => provider.getOptions("shop", ["sail"]);
// @ts-expect-error: a provider has no such method
export const missing = (plain: Provider) => plain.getOption("shop");
