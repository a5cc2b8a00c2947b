export { ofrepHandler } from "./handler.js";
export type { OfrepHandler, OfrepOptions } from "./options.js";
