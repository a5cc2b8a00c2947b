import type { Command } from "commander";
import { visible } from "../../model/display.js";
import { failure, OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { type RedisClient, tooOld } from "../../sources/redis/clients.js";
import { ignore } from "../../sources/redis/driver.js";
import { hintFor, reasonOf } from "../../sources/redis/faults.js";
import { closeNodeRedis } from "../../sources/redis/node-redis.js";
import { publish } from "../../sources/redis/publish.js";
import { loadBundle } from "../load.js";
import { acting } from "../options.js";
import { print } from "../output.js";

interface Connection {
  readonly client: RedisClient;
  open(): Promise<unknown>;
  close(): void;
}

const PATIENCE_MS = 10_000;

/** A client of whichever package is installed, which tries the server once. */
async function connectionTo(url: string): Promise<Connection> {
  const redis = await import("redis").catch(ignore);
  if (redis) {
    // Version 3 connects as soon as a client is made, and would then keep the process alive.
    if (!("createCluster" in redis)) throw tooOld();
    const client = redis.createClient({ url, socket: { reconnectStrategy: false } }).on("error", ignore);
    return { client, open: () => client.connect(), close: () => closeNodeRedis(client) };
  }
  const ioredis = await import("ioredis").catch(ignore);
  if (!ioredis)
    throw failure(
      "INVALID_SETTINGS",
      'Publishing needs the "redis" or the "ioredis" package.',
      "Run: npm install redis",
    );
  // In older versions, the class is only the default export.
  const Redis = ioredis.Redis ?? (ioredis.default as unknown as typeof ioredis.Redis);
  const client = new Redis(url, { lazyConnect: true, retryStrategy: null, disconnectTimeout: 0 });
  // Only the event says why. It also tells of a database that doesn't exist, in whose place ioredis would use 0.
  const open = (): Promise<unknown> =>
    new Promise((resolve, reject) => client.on("error", reject).connect().then(resolve, reject));
  return { client, open, close: () => client.disconnect() };
}

async function connect(url: string): Promise<Connection> {
  let timer: NodeJS.Timeout | undefined;
  let connection: Connection | undefined;
  try {
    connection = await connectionTo(url);
    // A server that accepts the connection and then says nothing would hold the command for ever.
    const timeout = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer came in ${PATIENCE_MS / 1000} s`)), PATIENCE_MS);
    });
    await Promise.race([connection.open(), timeout]);
    return connection;
  } catch (error) {
    if (error instanceof OptifoldError) throw error;
    connection?.close();
    const hint = hintFor(error) ?? "Check the URL and its password, and that the server is up.";
    throw failure("INVALID_SETTINGS", `Redis can't be reached: ${reasonOf(error)}.`, hint);
  } finally {
    clearTimeout(timer);
  }
}

export function addPublish(program: Command): void {
  program
    .command("publish")
    .description("store a bundle in Redis, and tell the providers that watch it")
    .requiredOption("--redis <url>", "the server, such as redis://localhost:6379")
    .option("-k, --key <key>", "where the bundle is kept", "optifold")
    .option("--upgrade", "replace a bundle of an older format, once every reader is upgraded")
    .action(
      acting<{ redis: string; key: string; upgrade?: boolean }>(async (options, _, command) => {
        const { redis, key, upgrade } = options;
        // The URL may hold a password, so no message repeats it.
        if (!/^rediss?:\/\/./.test(redis) || !URL.canParse(redis))
          command.error("error: --redis must be a redis:// or rediss:// URL");
        const bundle = loadBundle(options);
        const { client, close } = await connect(redis);
        try {
          await publish({ client, key, upgrade }, bundle);
        } finally {
          close();
        }
        print([`Published revision ${bundle.revision} to the key ${visible(quote(key))}.`]);
      }),
    );
}
