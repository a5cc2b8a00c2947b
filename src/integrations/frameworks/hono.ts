import type { Context, MiddlewareHandler } from "hono";
import type { Provider } from "../../live/node-provider.js";
import type { AnyProvider } from "../adapter-types.js";
import { REFUSAL, RequestFeatures, type Verdict } from "./request-features.js";
import type { ChosenNames, FeatureContextOptions, OptionsFor, RequestSelection } from "./request-types.js";

export type { FeatureContextOptions };

declare module "hono" {
  interface ContextVariableMap {
    /** The request's selection, behind `featureContext`. */
    optifold: RequestSelection;
  }
}

/** A redirect's headers, or a fetched response's, can't be changed, and Hono copies it only since 4.7.7. */
function withVary(response: Response, features: RequestFeatures<Context>): Response {
  const value = features.vary(response.headers.get("Vary"));
  try {
    response.headers.set("Vary", value);
    return response;
  } catch {
    const copy = new Response(response.body, response);
    copy.headers.set("Vary", value);
    return copy;
  }
}

function vary(context: Context, features: RequestFeatures<Context>): void {
  const response = withVary(context.res, features);
  if (response === context.res) return;
  // Otherwise Hono would lay the old response's headers over the new one's.
  context.res = undefined;
  context.res = response;
}

/** The app's error handler runs after this middleware has thrown, so its response is mended as Hono stores it. */
function varyOnError(context: Context, features: RequestFeatures<Context>): void {
  const inherited: object = Object.getPrototypeOf(context);
  // Where no route matches, Hono sends the handler's response without storing it.
  context.header("Vary", features.vary(undefined), { append: true });
  Object.defineProperty(context, "res", {
    configurable: true,
    get: () => Reflect.get(inherited, "res", context),
    set(response: Response) {
      Reflect.deleteProperty(context, "res");
      context.res = response;
      vary(context, features);
    },
  });
}

/**
 * Middleware for Hono. It puts the request's selection at `c.get("optifold")`, and at `provider.current()`
 * unless the provider is from `optifold/core`. It needs nothing from Node.js.
 *
 * @example
 * app.use(featureContext(provider, { features: (c) => flagsFor(c.get("user")) }));
 */
export function featureContext<
  Name extends string = string,
  Constraints extends object = object,
  const Chosen extends ChosenNames = ChosenNames,
  const Allowed extends readonly string[] = readonly string[],
>(
  provider: AnyProvider<Name, Constraints>,
  options: OptionsFor<Context, Name, Constraints, Chosen, Allowed> = {},
): MiddlewareHandler {
  const features = new RequestFeatures<Context>(provider, options, "select");
  const { header } = features;
  return async (context, next) => {
    let selection: Verdict;
    try {
      selection = await features.chosen(context, header && context.req.header(header));
    } catch (error) {
      if (header) varyOnError(context, features);
      throw error;
    }
    if (selection) {
      context.set("optifold", selection);
      await ("run" in provider ? (provider as Provider).run(selection, next) : next());
    } else {
      context.res = context.text(REFUSAL, 400);
    }
    if (header) vary(context, features);
  };
}
