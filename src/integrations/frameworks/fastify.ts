import type { FastifyPluginCallback, FastifyRequest } from "fastify";
import type { Selection } from "../../provider/selection.js";
import { type AnyNodeProvider, runRequest, varyOnSend } from "./node-requests.js";
import { type FeatureContextOptions, REFUSAL, RequestFeatures, type Verdict } from "./request-features.js";

export type { FeatureContextOptions };

declare module "fastify" {
  interface FastifyRequest {
    /** The request's selection, behind `featureContext`. */
    optifold: Selection;
  }
}

/**
 * A Fastify plugin. It puts the request's selection at `request.optifold` and `provider.current()`.
 *
 * @example
 * await app.register(featureContext(provider, { features: (request) => flagsFor(request.user) }));
 */
export function featureContext(
  provider: AnyNodeProvider,
  options: FeatureContextOptions<FastifyRequest> = {},
): FastifyPluginCallback {
  const features = new RequestFeatures(provider, options, "run");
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
