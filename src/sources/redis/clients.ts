import { failure, type OptifoldError } from "../../model/error.js";
import type { Driver } from "./driver.js";
import { type IoRedisClient, ioRedisDriver } from "./ioredis.js";
import { type NodeRedisClient, nodeRedisDriver } from "./node-redis.js";

/** A client from the `redis` or the `ioredis` package. */
export type RedisClient = NodeRedisClient | IoRedisClient;

export const NO_CLUSTER =
  "optifold doesn't support Redis Cluster. Keep the bundle on a server that isn't in cluster mode.";

export function tooOld(): OptifoldError {
  const message = 'This version of the "redis" package is too old. optifold needs 4.6 or later.';
  return failure("INVALID_SETTINGS", message, "Run: npm install redis@latest");
}

/** Clients are told apart by their shape, because neither package need be installed. */
export function driverOf(client: RedisClient): Driver {
  const shape = client as unknown as Record<string, unknown>;
  if (shape.isCluster === true || "getSlotMaster" in shape || "masters" in shape)
    throw failure("INVALID_SETTINGS", "The Redis client is a cluster's.", NO_CLUSTER);
  const works =
    ["get", "multi", "duplicate", "on", "off"].every((name) => typeof shape[name] === "function") &&
    !Object(shape.options).legacyMode;
  if (works && typeof shape.status === "string") return ioRedisDriver(client as IoRedisClient);
  if (works && typeof shape.isReady === "boolean") return nodeRedisDriver(client as NodeRedisClient);
  // Version 3 has `connected`, and the first releases of version 4 have only `isOpen`.
  if (works && (typeof shape.connected === "boolean" || typeof shape.isOpen === "boolean")) throw tooOld();
  throw failure(
    "INVALID_SETTINGS",
    "The Redis client is of a kind that isn't supported.",
    'Pass what createClient() of "redis" or new Redis() of "ioredis" gives, and not a pool, a legacy client or a promise.',
  );
}
