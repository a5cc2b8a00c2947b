import type { Context, Middleware } from "koa";
import type { Selection } from "../../provider/selection.js";
import { type AnyNodeProvider, runRequest, varyOnSend } from "./node-requests.js";
import { type FeatureContextOptions, REFUSAL, RequestFeatures } from "./request-features.js";

export type { FeatureContextOptions };

declare module "koa" {
  interface DefaultState {
    /** The request's selection, behind `featureContext`. */
    optifold: Selection;
  }
}

/**
 * Middleware for Koa. It puts the request's selection at `ctx.state.optifold` and `provider.current()`.
 *
 * @example
 * app.use(featureContext(provider, { features: (ctx) => flagsFor(ctx.state.user) }));
 */
export function featureContext(
  provider: AnyNodeProvider,
  options: FeatureContextOptions<Context> = {},
): Middleware {
  const features = new RequestFeatures(provider, options, "run");
  const { header } = features;
  return async (context, next) => {
    if (header) varyOnSend(context.res, features);
    const selection = await features.chosen(context, header && context.headers[header]);
    if (selection) {
      context.state.optifold = selection;
      await runRequest(provider, selection, [context.req, context.res], next);
    } else {
      context.status = 400;
      context.body = REFUSAL;
    }
  };
}
