import { type Command, InvalidArgumentError, Option } from "commander";
import { OFREP_OPTIONS } from "../../integrations/ofrep/options.js";
import { acting } from "../options.js";
import { checkRedisUrl, DEFAULT_KEY } from "../redis.js";
import type { ServeOptions } from "../serve/options.js";

const VARIABLES = `
Environment variables:
  OPTIFOLD_TOKEN      what clients must send, as a bearer token or X-API-Key
  OPTIFOLD_URL_TOKEN  the bearer token that is sent to --url`;

function portOf(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 0 to 65535.");
}

/** An empty host, as an unset variable gives, would mean every address. */
function hostOf(text: string): string {
  if (text.trim() !== "") return text.replace(/^\[(.+)\]$/, "$1");
  throw new InvalidArgumentError("Give an address, such as 127.0.0.1, or 0.0.0.0 for all of them.");
}

/** A secret that failed to arrive mustn't leave the server open. */
function tokenIn(name: string, command: Command): string | undefined {
  const token = process.env[name]?.trim();
  if (token === "") command.error(`error: ${name} is empty. Give it a token, or unset it`);
  if (token !== undefined && !OFREP_OPTIONS.token?.test?.(token))
    command.error(`error: ${name} must be one line of ASCII text`);
  return token;
}

/** Gathers a repeated flag's values, each checked as the handler will check it. */
function gatherer(
  option: "expose" | "origins",
  advice: string,
): (next: string, earlier?: string[]) => string[] {
  return (next, earlier = []) => {
    // A list with commas would be taken for one path, and expose nothing.
    const items = next.split(",").map((item) => item.trim());
    if (!OFREP_OPTIONS[option]?.test?.(items)) throw new InvalidArgumentError(advice);
    return [...earlier, ...items];
  };
}

function checkSource({ dir, bundle, url, redis, key, lastGood }: ServeOptions, command: Command): void {
  const hasSource = (bundle ?? url ?? redis) !== undefined;
  if (dir && hasSource) command.error("error: --dir cannot be used with --bundle, --url or --redis");
  if (key !== undefined && redis === undefined) command.error("error: --key needs --redis");
  if (lastGood !== undefined && !hasSource)
    command.error("error: --last-good needs --bundle, --url or --redis");
  if (redis !== undefined) checkRedisUrl(redis, command);
  // The URL may hold a password, so no message repeats it.
  if (url !== undefined && !(/^https?:\/\/./i.test(url) && URL.canParse(url)))
    command.error("error: --url must be an http:// or https:// URL");
}

export function addServe(program: Command): void {
  program
    .command("serve")
    .description("serve flags to browsers and other languages, over OpenFeature's HTTP protocol")
    .requiredOption(
      "--expose <paths...>",
      "the option paths that clients may see, with all below them",
      gatherer("expose", "Give option paths with dots and no wildcards, such as checkout or theme.color."),
    )
    .option(
      "--origin <origins...>",
      "the origins whose pages may call",
      gatherer(
        "origins",
        "Give origins in lower case with no path or final slash, such as https://app.example.com.",
      ),
    )
    .option("--experiments", "add the features that experiments assign, and print exposures")
    .addOption(new Option("--bundle <file>", "serve a bundle's file").conflicts(["url", "redis"]))
    .addOption(new Option("--url <url>", "serve the bundle at a URL").conflicts("redis"))
    .option("--redis <url>", "serve the bundle in Redis, such as redis://localhost:6379")
    .option("-k, --key <key>", `where Redis keeps the bundle (default: "${DEFAULT_KEY}")`)
    .option("--last-good <file>", "keep a copy of the bundle, to start from while its source is down")
    .option("--host <host>", "the address to listen on", hostOf, "127.0.0.1")
    .option("--port <port>", "the port to listen on; 0 picks a free one", portOf, 8016)
    .addHelpText("after", VARIABLES)
    .action(
      acting<ServeOptions>(async (options, _, command) => {
        checkSource(options, command);
        const token = tokenIn("OPTIFOLD_TOKEN", command);
        const urlToken = options.url === undefined ? undefined : tokenIn("OPTIFOLD_URL_TOKEN", command);
        // No other command pays for loading a server.
        const { serve } = await import("../serve/serve.js");
        await serve(options, { token, urlToken });
      }),
    );
}
