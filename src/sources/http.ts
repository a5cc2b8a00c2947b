export type { HttpOptions } from "./http/options.js";
export { httpSource } from "./http/source.js";
