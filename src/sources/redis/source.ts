import { failure, OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { type Bundle, claimsFormat, damaged } from "../bundle.js";
import type { Source } from "../source.js";
import { read, type Stored } from "./ask.js";
import { attend } from "./attend.js";
import { hintFor, reasonOf } from "./faults.js";
import { driverFor, type RedisOptions } from "./options.js";
import { subscribe } from "./subscription.js";

const UNKNOWN = Symbol("unknown");

/** One provider that watches the source. */
interface Watcher {
  readonly changed: () => void;
  /** Until then, a load that fails would fail the provider's start. */
  hasLoaded: boolean;
  /** What its next load is to report. */
  notice?: OptifoldError | undefined;
}

function parse(text: Stored, key: string): Bundle {
  if (text === undefined) {
    throw failure(
      "INVALID_FEATURES",
      `The Redis key ${quote(key)} holds no bundle.`,
      "Write one with `optifold publish`.",
    );
  }
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw damaged(`the Redis key ${quote(key)} doesn't hold valid JSON`);
  }
  // Other content has no checksum.
  if (!claimsFormat(value)) throw damaged(`the Redis key ${quote(key)} holds something else`);
  return value as Bundle;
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
  const watchers = new Set<Watcher>();
  let loaded: Stored | typeof UNKNOWN = UNKNOWN;

  const takeNotice = (): { notice: OptifoldError; changed: () => void } | undefined => {
    const all = [...watchers];
    const watcher = all.every(({ hasLoaded }) => hasLoaded) ? all.find(({ notice }) => notice) : undefined;
    for (const each of all) each.hasLoaded = true;
    if (!watcher?.notice) return undefined;
    const { notice, changed } = watcher;
    watcher.notice = undefined;
    return { notice, changed };
  };

  return {
    async load() {
      const report = takeNotice();
      try {
        loaded = await read(driver, key);
      } catch (error) {
        loaded = UNKNOWN;
        throw error;
      }
      if (!report) return parse(loaded, name);
      // A source can fire reloadError only by failing a load, so another load follows at once.
      report.changed();
      throw report.notice;
    },
    watch(changed) {
      const watcher: Watcher = { changed, hasLoaded: false };
      watchers.add(watcher);
      let seen: Stored | typeof UNKNOWN = UNKNOWN;
      const look = async (): Promise<void> => {
        const text = await read(driver, key).catch((): typeof UNKNOWN => UNKNOWN);
        // The load that the last look prompted may have failed, or read a later bundle than the look did.
        const isNews = text === UNKNOWN || text !== seen || text !== loaded;
        seen = text;
        if ((isNews || watcher.notice) && watchers.has(watcher)) changed();
      };
      const leave = attend(driver, look);
      const unsubscribe = subscribe(driver, key, pollMs, {
        heard: look,
        refused(cause) {
          watcher.notice = onlyThePoll(name, pollMs, cause);
          changed();
        },
      });
      const poll = setInterval(look, pollMs);
      return () => {
        watchers.delete(watcher);
        clearInterval(poll);
        unsubscribe();
        leave();
      };
    },
  };
}
