import { failure, OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { type Bundle, parseBundle } from "../bundle.js";
import type { Report, Source } from "../source.js";
import { read, type Stored } from "./ask.js";
import { attend } from "./attend.js";
import { hintFor, reasonOf } from "./faults.js";
import { driverFor, type RedisOptions } from "./options.js";
import { subscribe } from "./subscription.js";

const UNKNOWN = Symbol("unknown");

function parse(text: Stored, key: string): Bundle {
  if (text === undefined) {
    throw failure(
      "INVALID_FEATURES",
      `The Redis key ${quote(key)} holds no bundle.`,
      "Write one with `optifold publish`.",
    );
  }
  return parseBundle(text, `the Redis key ${quote(key)}`);
}

function onlyThePoll(channel: string, pollMs: number, cause: unknown): OptifoldError {
  const reason = reasonOf(cause);
  const message = `The Redis channel ${quote(channel)} can't be subscribed to: ${reason}. Only the poll is left, so a change may take ${pollMs / 1000} s to arrive.`;
  const hint = reason.startsWith("NOPERM")
    ? `Let this user run SUBSCRIBE, and grant it the channel with ${quote(`&${channel}`)}.`
    : (hintFor(cause) ?? "Check that the server takes a second connection, and supports pub/sub.");
  return new OptifoldError("INVALID_FEATURES", [{ message, hint }], { cause });
}

/**
 * A source that reads a bundle from Redis. Under the `watch` setting it follows pub/sub, and polls every
 * `pollMs` (10 s by default) for what it missed.
 *
 * @example
 * const provider = await loadProvider(redisSource({ client, key: "features" }), { watch: true });
 */
export function redisSource(options: RedisOptions & { readonly pollMs?: number }): Source {
  const driver = driverFor(options);
  const { key, pollMs = 10_000 } = options;
  const name = driver.prefix + key;
  let loaded: Stored | typeof UNKNOWN = UNKNOWN;

  return {
    id: `redis://${driver.address}/${name}`,
    async load() {
      try {
        loaded = await read(driver, key);
      } catch (error) {
        loaded = UNKNOWN;
        throw error;
      }
      return parse(loaded, name);
    },
    watch(changed, report?: Report) {
      let isStopped = false;
      let seen: Stored | typeof UNKNOWN = UNKNOWN;
      const look = async (): Promise<void> => {
        const text = await read(driver, key).catch((): typeof UNKNOWN => UNKNOWN);
        // The load that the last look prompted may have failed, or read a later bundle than the look did.
        const isNews = text === UNKNOWN || text !== seen || text !== loaded;
        seen = text;
        if (isNews && !isStopped) changed();
      };
      const leave = attend(driver, look);
      const unsubscribe = subscribe(driver, key, pollMs, {
        heard: look,
        refused: (cause) => report?.(onlyThePoll(name, pollMs, cause)),
      });
      const poll = setInterval(look, pollMs);
      return () => {
        isStopped = true;
        clearInterval(poll);
        unsubscribe();
        leave();
      };
    },
  };
}
