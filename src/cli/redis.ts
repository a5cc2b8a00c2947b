import type { Command } from "commander";
import { failure, OptifoldError } from "../model/error.js";
import { type RedisClient, tooOld } from "../sources/redis/clients.js";
import { ignore } from "../sources/redis/driver.js";
import { hintFor, reasonOf } from "../sources/redis/faults.js";
import { closeNodeRedis } from "../sources/redis/node-redis.js";

export interface Connection {
  readonly client: RedisClient;
  /** Settles with the first try. */
  open(): Promise<unknown>;
  close(): void;
}

export const DEFAULT_KEY = "optifold";

/** The URL may hold a password, so no message repeats it. */
export function checkRedisUrl(url: string, command: Command): void {
  if (!/^rediss?:\/\/./.test(url) || !URL.canParse(url))
    command.error("error: --redis must be a redis:// or rediss:// URL");
}

/** The jitter keeps a fleet from coming back all at once. */
function pauseBefore(retry: number): number {
  return Math.min(100 * (retry + 1), 2000) * (0.5 + Math.random() / 2);
}

/**
 * Connects once. Only the "error" event says why that failed. The event also tells of a database that doesn't exist,
 * in whose place ioredis would use database 0.
 */
function firstTry(client: {
  on(event: "error", listener: (error: unknown) => void): unknown;
  connect(): Promise<unknown>;
}): Promise<unknown> {
  return new Promise((resolve, reject) => {
    client.on("error", reject);
    client.connect().then(resolve, reject);
  });
}

async function connectionTo(url: string, keepsTrying: boolean): Promise<Connection> {
  const redis = await import("redis").catch(ignore);
  if (redis) {
    // Version 3 connects as soon as a client is made, and would then keep the process alive.
    if (!("createCluster" in redis)) throw tooOld();
    const client = redis.createClient({ url, socket: { reconnectStrategy: keepsTrying && pauseBefore } });
    const close = (): void => {
      // A socket that is still being opened outlives the client.
      client.unref();
      closeNodeRedis(client);
    };
    return { client, open: () => firstTry(client), close };
  }
  const ioredis = await import("ioredis").catch(ignore);
  if (!ioredis)
    throw failure(
      "INVALID_SETTINGS",
      '--redis needs the "redis" or the "ioredis" package.',
      "Run: npm install redis",
    );
  // In older versions, the class is only the default export.
  const Redis = ioredis.Redis ?? (ioredis.default as unknown as typeof ioredis.Redis);
  const retryStrategy = keepsTrying ? pauseBefore : null;
  const client = new Redis(url, { lazyConnect: true, retryStrategy, disconnectTimeout: 0 });
  return { client, open: () => firstTry(client), close: () => client.disconnect() };
}

interface ConnectOptions {
  readonly patienceMs: number;
  /** The client reconnects until it is closed. */
  readonly keepsTrying?: boolean;
  /** If given, a first try that fails is told to this, and isn't thrown. */
  readonly onAway?: ((error: OptifoldError) => void) | undefined;
}

/** Connects with whichever package is installed. */
export async function connect(
  url: string,
  { patienceMs, keepsTrying = false, onAway }: ConnectOptions,
): Promise<Connection> {
  let timer: NodeJS.Timeout | undefined;
  let connection: Connection | undefined;
  try {
    connection = await connectionTo(url, keepsTrying);
    // A server that accepts the connection and then says nothing would hold the command for ever.
    const timeout = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer came in ${patienceMs / 1000} s`)), patienceMs);
    });
    await Promise.race([connection.open(), timeout]);
    return connection;
  } catch (cause) {
    if (cause instanceof OptifoldError) throw cause;
    const hint = hintFor(cause) ?? "Check the URL and its password, and that the server is up.";
    const error = failure("INVALID_SETTINGS", `Redis can't be reached: ${reasonOf(cause)}.`, hint);
    // With a database that doesn't exist, ioredis is ready all the same, and would read another's bundle.
    if (connection && onAway && !reasonOf(cause).startsWith("ERR DB index")) {
      onAway(error);
      return connection;
    }
    connection?.close();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
