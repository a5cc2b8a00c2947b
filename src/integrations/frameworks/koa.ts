import type { Context, Middleware } from "koa";
import type { AnyNodeProvider } from "../adapter-types.js";
import { runRequest, varyOnSend } from "./node-requests.js";
import { REFUSAL, RequestFeatures } from "./request-features.js";
import type { ChosenNames, FeatureContextOptions, OptionsFor, RequestSelection } from "./request-types.js";

export type { FeatureContextOptions };

declare module "koa" {
  interface DefaultState {
    /** The request's selection, behind `featureContext`. */
    optifold: RequestSelection;
  }
}

/**
 * Middleware for Koa. It puts the request's selection at `ctx.state.optifold` and `provider.current()`.
 *
 * @example
 * app.use(featureContext(provider, { features: (ctx) => flagsFor(ctx.state.user) }));
 */
export function featureContext<
  Name extends string = string,
  Constraints extends object = object,
  const Chosen extends ChosenNames = ChosenNames,
  const Allowed extends readonly string[] = readonly string[],
>(
  provider: AnyNodeProvider<Name, Constraints>,
  options: OptionsFor<Context, Name, Constraints, Chosen, Allowed> = {},
): Middleware {
  const features = new RequestFeatures<Context>(provider, options, "run");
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
