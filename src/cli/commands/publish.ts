import type { Command } from "commander";
import { visible } from "../../model/display.js";
import { quote } from "../../model/text.js";
import { publish } from "../../sources/redis/publish.js";
import { loadBundle } from "../load.js";
import { acting } from "../options.js";
import { print } from "../output.js";
import { checkRedisUrl, connect, DEFAULT_KEY } from "../redis.js";

export function addPublish(program: Command): void {
  program
    .command("publish")
    .description("store a bundle in Redis, and tell the providers that watch it")
    .requiredOption("--redis <url>", "the server, such as redis://localhost:6379")
    .option("-k, --key <key>", "where the bundle is kept", DEFAULT_KEY)
    .option("--upgrade", "replace a bundle of an older format, once every reader is upgraded")
    .action(
      acting<{ redis: string; key: string; upgrade?: boolean }>(async (options, _, command) => {
        const { redis, key, upgrade } = options;
        checkRedisUrl(redis, command);
        const bundle = loadBundle(options);
        const { client, close } = await connect(redis, { patienceMs: 10_000 });
        try {
          await publish({ client, key, upgrade }, bundle);
        } finally {
          close();
        }
        print([`Published revision ${bundle.revision} to the key ${visible(quote(key))}.`]);
      }),
    );
}
