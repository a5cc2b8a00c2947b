import type { IncomingMessage, ServerResponse } from "node:http";
import type { AnyNodeProvider } from "../adapter-types.js";
import { runRequest, varyOnSend } from "./node-requests.js";
import { REFUSAL, RequestFeatures, type Verdict } from "./request-features.js";
import type { ChosenNames, FeatureContextOptions, OptionsFor, RequestSelection } from "./request-types.js";

export type { FeatureContextOptions };

declare module "node:http" {
  interface IncomingMessage {
    /** The request's selection, behind `featureContext`. */
    optifold: RequestSelection;
  }
}

/**
 * Middleware for Express or `node:http`. It puts the request's selection at `req.optifold` and
 * `provider.current()`.
 *
 * @example
 * app.use(featureContext(provider, { features: (req: Request) => flagsFor(req.user) }));
 */
export function featureContext<
  Request extends IncomingMessage = IncomingMessage,
  Name extends string = string,
  Constraints extends object = object,
  const Chosen extends ChosenNames = ChosenNames,
  const Allowed extends readonly string[] = readonly string[],
>(
  provider: AnyNodeProvider<Name, Constraints>,
  options: OptionsFor<Request, Name, Constraints, Chosen, Allowed> = {},
): (request: Request, response: ServerResponse, next: (error?: unknown) => void) => void {
  const features = new RequestFeatures<Request>(provider, options, "run");
  const { header } = features;
  return (request, response, next) => {
    if (header) varyOnSend(response, features);
    const proceed = (selection: Verdict): void => {
      if (selection) {
        request.optifold = selection;
        runRequest(provider, selection, [request, response], next);
      } else if (!response.headersSent) {
        response.writeHead(400, { "Content-Type": "text/plain; charset=utf-8" }).end(REFUSAL);
      }
    };
    features.choose(request, header && request.headers[header], proceed, next);
  };
}
