import { checkSettings } from "../../model/arguments.js";
import { failure, formatProblem, type Problem } from "../../model/error.js";
import { INTERNALS } from "../../provider/internals.js";
import type { CoreProvider } from "../../provider/provider.js";
import { OFREP_OPTIONS, type OfrepHandler, type OfrepOptions } from "./options.js";
import { type Log, OfrepService, type ServedProvider } from "./service.js";

/** The part of a provider that every one has, whatever its types. */
type AnyCoreProvider = Pick<CoreProvider, "revision" | "feature" | "stats">;

/** `instanceof` would refuse a provider from another copy of the package. */
function isProvider(value: unknown): value is ServedProvider {
  const provider: Partial<ServedProvider> = Object(value);
  return typeof provider.select === "function" && INTERNALS in Object(provider.select([]));
}

const CONSOLE: Log = Object.freeze({
  error: (error: unknown) => console.error(error),
  warn: (problem: Problem) => console.warn(`optifold: ${formatProblem(problem)}`),
});

/** For our own server, which also drains the service and has a log of its own. */
export function ofrepService(provider: AnyCoreProvider, options: OfrepOptions, log: Log): OfrepService {
  if (!isProvider(provider)) {
    const message = 'ofrepHandler takes a provider from this release of "optifold" or "optifold/core".';
    throw failure("INVALID_SETTINGS", message, "Await loadProvider first.");
  }
  checkSettings(options ?? {}, OFREP_OPTIONS);
  // A secret that failed to arrive mustn't leave the handler open.
  if ("token" in options && options.token === undefined) {
    const hint = 'Set the variable that it comes from. To let clients in without a token, leave "token" out.';
    throw failure("INVALID_SETTINGS", 'The setting "token" is undefined.', hint);
  }
  return new OfrepService(provider, { ...options }, log);
}

/** `instanceof` would refuse the requests of a server that has a class of its own for them. */
function isWebRequest(value: Partial<Request> | undefined): boolean {
  return typeof value?.headers?.get === "function" && typeof value.url === "string";
}

async function refuseRequest(): Promise<never> {
  throw failure(
    "INVALID_SETTINGS",
    "The handler takes a web Request, and not a request of Node.js or a framework's own object.",
    'In Express or node:http, mount getRequestListener(handler) from "@hono/node-server". In Hono, pass c.req.raw.',
  );
}

/**
 * Serves options as flags over OpenFeature's remote evaluation protocol, under any path prefix.
 *
 * @example
 * const handler = ofrepHandler(provider, { expose: ["checkout"] });
 * app.all("/flags/*", (c) => handler(c.req.raw));
 */
export function ofrepHandler(provider: AnyCoreProvider, options: OfrepOptions): OfrepHandler {
  const service = ofrepService(provider, options, CONSOLE);
  return (request) => (isWebRequest(request) ? service.respond(request) : refuseRequest());
}
