export type { RedisClient } from "./redis/clients.js";
export type { RedisOptions } from "./redis/options.js";
export { publish } from "./redis/publish.js";
export { redisSource } from "./redis/source.js";
