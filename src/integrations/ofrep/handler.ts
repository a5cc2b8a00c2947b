import { checkSettings } from "../../model/arguments.js";
import { failure } from "../../model/error.js";
import { INTERNALS } from "../../provider/internals.js";
import type { CoreProvider } from "../../provider/provider.js";
import { OFREP_OPTIONS, type OfrepHandler, type OfrepOptions } from "./options.js";
import { OfrepService, type ServedProvider } from "./service.js";

/** The part of a provider that every one has, whatever its types. */
type AnyCoreProvider = Pick<CoreProvider, "revision" | "feature" | "stats">;

/** `instanceof` would refuse a provider from another copy of the package. */
function isProvider(value: unknown): value is ServedProvider {
  const provider: Partial<ServedProvider> = Object(value);
  return typeof provider.select === "function" && INTERNALS in Object(provider.select([]));
}

/** For our own server, which also drains the service and takes its reports. */
export function ofrepService(provider: AnyCoreProvider, options: OfrepOptions): OfrepService {
  if (!isProvider(provider)) {
    const message = 'ofrepHandler takes a provider from this release of "optifold" or "optifold/core".';
    throw failure("INVALID_SETTINGS", message, "Await loadProvider first.");
  }
  checkSettings(options ?? {}, OFREP_OPTIONS);
  return new OfrepService(provider, { ...options });
}

/**
 * Serves options as flags over OpenFeature's remote evaluation protocol, under any path prefix.
 *
 * @example
 * const handler = ofrepHandler(provider, { expose: ["checkout"] });
 * app.all("/flags/*", (c) => handler(c.req.raw));
 */
export function ofrepHandler(provider: AnyCoreProvider, options: OfrepOptions): OfrepHandler {
  const service = ofrepService(provider, options);
  return (request) => service.respond(request);
}
