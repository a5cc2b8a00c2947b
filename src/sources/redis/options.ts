import { BOOLEAN, checkSettings, isObject, type Rules, TEXT, wholeNumber } from "../../model/arguments.js";
import { driverOf, type RedisClient } from "./clients.js";
import type { Driver } from "./driver.js";

export interface RedisOptions {
  /** A client of `redis`, once connected, or of `ioredis`. It stays yours to close. */
  readonly client: RedisClient;
  /** Where the bundle is kept, and the channel that announces a new one. */
  readonly key: string;
}

const RULES: Rules = Object.freeze({
  client: { wanted: 'a client of the "redis" or the "ioredis" package', required: true, test: isObject },
  key: { ...TEXT, required: true },
  // `redisSource` and `publish` each accept the other's option, so that one object can serve both.
  pollMs: wholeNumber(1),
  upgrade: BOOLEAN,
});

/** Checks the options, and gives the driver for their client. */
export function driverFor(options: RedisOptions): Driver {
  checkSettings(options, RULES);
  return driverOf(options.client);
}
