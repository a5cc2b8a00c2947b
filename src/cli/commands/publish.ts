import type { Command } from "commander";
import { visible } from "../../model/display.js";
import { failure, messageOf } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { publish, type RedisClient } from "../../sources/redis.js";
import { loadBundle } from "../load.js";
import { acting } from "../options.js";
import { print } from "../output.js";

type Client = RedisClient & { readonly isOpen: boolean; destroy(): void };

const PATIENCE_MS = 10_000;

async function connect(url: string): Promise<Client> {
  const { createClient } = await import("redis").catch(() => {
    throw failure("INVALID_SETTINGS", 'Publishing needs the "redis" package.', "Run: npm install redis");
  });
  let timer: NodeJS.Timeout | undefined;
  let isLate = false;
  try {
    const client = createClient({ url, socket: { reconnectStrategy: false } }).on("error", () => {});
    // A server that accepts the connection and then says nothing would hold the command for ever.
    timer = setTimeout(() => {
      isLate = true;
      client.destroy();
    }, PATIENCE_MS);
    return await client.connect();
  } catch (error) {
    // A name with several addresses fails with an error for each, and no message of its own.
    const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
    const reason = isLate ? `no answer came in ${PATIENCE_MS / 1000} s` : messageOf(first).replace(/\.$/, "");
    const hint = "Check the URL and its password, and that the server is up.";
    throw failure("INVALID_SETTINGS", `Redis can't be reached: ${reason}.`, hint);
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
        const client = await connect(redis);
        try {
          await publish({ client, key, upgrade }, bundle);
        } finally {
          if (client.isOpen) client.destroy();
        }
        print([`Published revision ${bundle.revision} to the key ${visible(quote(key))}.`]);
      }),
    );
}
