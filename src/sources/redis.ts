import { BOOLEAN, checkSettings, type Rules, TEXT, wholeNumber } from "../model/arguments.js";
import { Findings, failure, messageOf, OptifoldError } from "../model/error.js";
import { childOf } from "../model/json.js";
import { quote } from "../model/text.js";
import { type Bundle, claimsFormat, damaged, directoriesFromBundle } from "./bundle.js";
import type { Source } from "./source.js";

interface Connection {
  on(event: string, listener: () => void): unknown;
  off(event: string, listener: () => void): unknown;
}

/** What is used of a client from the `redis` package. */
export interface RedisClient extends Connection {
  readonly isReady: boolean;
  get(key: string): Promise<unknown>;
  multi(): {
    set(
      key: string,
      value: string,
    ): { publish(channel: string, message: string): { exec(): Promise<unknown> } };
  };
  duplicate(): Connection & {
    readonly isOpen: boolean;
    connect(): Promise<unknown>;
    subscribe(channel: string, listener: () => void): Promise<unknown>;
    destroy(): void;
  };
}

export interface RedisOptions {
  /** A connected client. It stays yours to close. */
  readonly client: RedisClient;
  /** Where the bundle is kept, and the channel that announces a new one. */
  readonly key: string;
}

const RULES: Rules = Object.freeze({
  client: {
    wanted: 'a client that createClient of the "redis" package made',
    required: true,
    test: (client) =>
      ["get", "multi", "duplicate"].every((name) => typeof Object(client)[name] === "function"),
  },
  key: { ...TEXT, required: true },
  // Both functions take both of these, so that one object can serve them.
  pollMs: wholeNumber(1),
  upgrade: BOOLEAN,
});

const PATIENCE_MS = 5000;

/** What the key holds, if it exists. */
type Stored = string | undefined;

const UNKNOWN = Symbol("unknown");

/** The client queues commands for as long as Redis is away, which would hang a start or a reload. */
async function ask<T>({ client, key }: RedisOptions, verb: string, command: () => Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  try {
    if (!client.isReady) throw new Error("the client isn't connected");
    const timeout = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () => reject(new Error(`no answer came in ${PATIENCE_MS / 1000} s`)),
        PATIENCE_MS,
      ).unref();
    });
    return await Promise.race([command(), timeout]);
  } catch (cause) {
    const message = `The Redis key ${quote(key)} can't be ${verb}: ${messageOf(cause)}.`;
    const hint = /^(NOPERM|NOAUTH|WRONGTYPE|READONLY) /.test(messageOf(cause))
      ? "Check the key's name, and what this user may do with it on this server."
      : "Check that Redis is up, and await client.connect() first.";
    throw new OptifoldError("INVALID_FEATURES", [{ message, hint }], { cause });
  } finally {
    clearTimeout(timer);
  }
}

async function read(options: RedisOptions): Promise<Stored> {
  return (await ask(options, "read", () => options.client.get(options.key)))?.toString();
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

/**
 * A source that reads a bundle from Redis. Under the `watch` setting it follows pub/sub, and polls every
 * `pollMs` (10 s by default) for what it missed.
 *
 * @example
 * const provider = await loadProvider(redisSource({ client, key: "features" }), { watch: true });
 */
export function redisSource(options: RedisOptions & { readonly pollMs?: number }): Source {
  checkSettings(options, RULES);
  const { client, key, pollMs = 10_000 } = options;
  let loaded: Stored | typeof UNKNOWN = UNKNOWN;
  return {
    async load() {
      try {
        loaded = await read({ client, key });
      } catch (error) {
        loaded = UNKNOWN;
        throw error;
      }
      return parse(loaded, key);
    },
    watch(changed) {
      let seen: Stored | typeof UNKNOWN = UNKNOWN;
      let isStopped = false;
      const look = async (): Promise<void> => {
        const text = await read({ client, key }).catch((): typeof UNKNOWN => UNKNOWN);
        // The load that the last look prompted may have failed, or read a later bundle than the look did.
        const isNews = text === UNKNOWN || text !== seen || text !== loaded;
        seen = text;
        if (isNews && !isStopped) changed();
      };
      // An error event without a listener would end the process. The next look reports the outage.
      const ignore = (): void => {};
      const subscriber = client.duplicate();
      for (const each of [client, subscriber]) {
        each.on("error", ignore);
        each.on("ready", look);
      }
      const subscribed = subscriber.connect().then(() => subscriber.subscribe(key, look));
      subscribed.then(look, ignore);
      const poll = setInterval(look, pollMs);
      return () => {
        isStopped = true;
        clearInterval(poll);
        client.off("error", ignore);
        client.off("ready", look);
        // A socket that is still being opened outlives destroy().
        subscriber.on("connect", () => subscriber.destroy());
        if (subscriber.isOpen) subscriber.destroy();
      };
    },
  };
}

function formatOf(text: Stored): unknown {
  try {
    return childOf<unknown>(JSON.parse(text ?? "null"), "format");
  } catch {
    return undefined;
  }
}

/** A reader that is too old for a bundle goes on serving its last revision, so a kill would never reach it. */
async function refuseUpgrade(options: RedisOptions, { format }: Bundle): Promise<void> {
  const stored = formatOf(await read(options));
  if (typeof stored !== "number" || stored >= format) return;
  throw failure(
    "INVALID_SETTINGS",
    `The Redis key ${quote(options.key)} holds a bundle of format ${stored}, and its readers may not know format ${format}.`,
    "Upgrade optifold in every reader first. Then publish with --upgrade, or upgrade: true in code.",
  );
}

/**
 * Checks a bundle, then stores and announces it in one transaction. It replaces a bundle of an older format
 * only with `upgrade: true`.
 *
 * @example
 * await publish({ client, key: "features" }, JSON.parse(await readFile("bundle.json", "utf8")));
 */
export async function publish(
  options: RedisOptions & { readonly upgrade?: boolean | undefined },
  bundle: Bundle,
): Promise<void> {
  checkSettings(options, RULES);
  if (!claimsFormat(bundle))
    throw failure(
      "INVALID_SETTINGS",
      "publish() takes a bundle.",
      "JSON.parse what `optifold bundle` writes.",
    );
  directoriesFromBundle({ ...bundle }, new Findings());
  const { client, key, upgrade } = options;
  if (bundle.format > 1 && !upgrade) await refuseUpgrade(options, bundle);
  await ask(options, "written", () =>
    client.multi().set(key, JSON.stringify(bundle)).publish(key, bundle.revision).exec(),
  );
}
