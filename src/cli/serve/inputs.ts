import { unwatchFile, watchFile } from "node:fs";
import { readFile } from "node:fs/promises";
import { decode } from "../../load/decode.js";
import { unreadable } from "../../load/disk.js";
import { locate } from "../../load/location.js";
import type { OptifoldError } from "../../model/error.js";
import { parseBundle } from "../../sources/bundle.js";
import { httpSource } from "../../sources/http.js";
import { redisSource } from "../../sources/redis/source.js";
import type { Source } from "../../sources/source.js";
import { directoriesOf } from "../options.js";
import { printProblems } from "../output.js";
import { connect, DEFAULT_KEY } from "../redis.js";
import type { ServeOptions, Tokens } from "./options.js";

interface Inputs {
  readonly from: Source | readonly string[];
  close?(): void;
}

/** It polls, which sees a file that is renamed over and a link that is repointed alike. */
function fileSource(path: string): Source {
  const { absolute, shown } = locate(path);
  return {
    id: absolute,
    async load() {
      const bytes = await readFile(absolute).catch((error: unknown) => {
        throw unreadable(shown, error);
      });
      return parseBundle(decode(bytes, shown), shown);
    },
    watch(changed) {
      const listener = (): void => changed();
      watchFile(absolute, { interval: 250 }, listener);
      return () => unwatchFile(absolute, listener);
    },
  };
}

async function inRedis(url: string, { key = DEFAULT_KEY, lastGood }: ServeOptions): Promise<Inputs> {
  const warn = (error: OptifoldError): void => printProblems(error.problems, "warning");
  const onAway = lastGood === undefined ? undefined : warn;
  const { client, close } = await connect(url, { patienceMs: 5000, keepsTrying: true, onAway });
  try {
    return { from: redisSource({ client, key }), close };
  } catch (error) {
    close();
    throw error;
  }
}

/** What the options say to serve. */
export async function openInputs(options: ServeOptions, { urlToken }: Tokens): Promise<Inputs> {
  const { bundle, url, redis } = options;
  if (bundle !== undefined) return { from: fileSource(bundle) };
  if (redis !== undefined) return inRedis(redis, options);
  if (url === undefined) return { from: directoriesOf(options) };
  return { from: httpSource({ url, headers: urlToken ? { authorization: `Bearer ${urlToken}` } : {} }) };
}
