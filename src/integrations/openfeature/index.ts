export { type FlagClient, type FlagMapping, featuresFromFlags } from "./flags.js";
export { OptifoldProvider } from "./provider.js";
