import type { FastifyPluginCallback, FastifyRequest } from "fastify";
import type { AnyNodeProvider } from "../adapter-types.js";
import { runRequest, varyOnSend } from "./node-requests.js";
import { REFUSAL, RequestFeatures, type Verdict } from "./request-features.js";
import type { ChosenNames, FeatureContextOptions, OptionsFor, RequestSelection } from "./request-types.js";

export type { FeatureContextOptions };

declare module "fastify" {
  interface FastifyRequest {
    /** The request's selection, behind `featureContext`. */
    optifold: RequestSelection;
  }
}

/**
 * A Fastify plugin. It puts the request's selection at `request.optifold` and `provider.current()`.
 *
 * @example
 * await app.register(featureContext(provider, { features: (request) => flagsFor(request.user) }));
 */
export function featureContext<
  Name extends string = string,
  Constraints extends object = object,
  const Chosen extends ChosenNames = ChosenNames,
  const Allowed extends readonly string[] = readonly string[],
>(
  provider: AnyNodeProvider<Name, Constraints>,
  options: OptionsFor<FastifyRequest, Name, Constraints, Chosen, Allowed> = {},
): FastifyPluginCallback {
  const features = new RequestFeatures<FastifyRequest>(provider, options, "run");
  const { header } = features;
  const plugin: FastifyPluginCallback = (app, _, registered) => {
    if (!app.hasRequestDecorator("optifold")) app.decorateRequest("optifold");
    app.addHook("onRequest", (request, reply, next) => {
      if (header) varyOnSend(reply.raw, features);
      const proceed = (selection: Verdict): void => {
        if (!selection) return void reply.code(400).type("text/plain; charset=utf-8").send(REFUSAL);
        request.optifold = selection;
        runRequest(provider, selection, [request.raw, reply.raw], next);
      };
      features.choose(request, header && request.headers[header], proceed, next);
    });
    registered();
  };
  // Without it, Fastify would keep the hooks from the routes of the app that registers the plugin.
  return Object.assign(plugin, { [Symbol.for("skip-override")]: true });
}
