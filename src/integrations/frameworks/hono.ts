import type { Context, MiddlewareHandler } from "hono";
import type { Provider } from "../../live/node-provider.js";
import type { Selection } from "../../provider/selection.js";
import {
  type AnyProvider,
  type FeatureContextOptions,
  REFUSAL,
  RequestFeatures,
} from "./request-features.js";

export type { FeatureContextOptions };

declare module "hono" {
  interface ContextVariableMap {
    /** The request's selection, behind `featureContext`. */
    optifold: Selection;
  }
}

/**
 * Middleware for Hono. It puts the request's selection at `c.get("optifold")`, and at `provider.current()`
 * unless the provider is from `optifold/core`. It needs nothing from Node.js.
 *
 * @example
 * app.use(featureContext(provider, { features: (c) => flagsFor(c.get("user")) }));
 */
export function featureContext(
  provider: AnyProvider,
  options: FeatureContextOptions<Context> = {},
): MiddlewareHandler {
  const features = new RequestFeatures(provider, options, "select");
  const { header } = features;
  return async (context, next) => {
    const selection = await features.chosen(context, header && context.req.header(header));
    if (selection) {
      context.set("optifold", selection);
      await ("run" in provider ? (provider as Provider).run(selection, next) : next());
    } else {
      context.res = context.text(REFUSAL, 400);
    }
    if (header) context.header("Vary", features.vary(context.res.headers.get("Vary")));
  };
}
