import { internalsOf } from "../../provider/internals.js";
import type { BaseProvider } from "../../provider/provider.js";
import { corsFor, hasToken, preflight } from "./access.js";
import { bulkReply } from "./bulk-reply.js";
import { contextOf } from "./context.js";
import { EventStreams, streamAfter } from "./event-streams.js";
import { ExposedFlags } from "./exposed-flags.js";
import type { OfrepOptions } from "./options.js";
import { JSON_HEADERS, json, Refusal, type Reply } from "./replies.js";
import { type Route, routeOf } from "./routes.js";

/** Only a provider for Node.js has events. */
export type ServedProvider = BaseProvider & { on?(event: "reload", listener: () => void): () => void };

const FOREIGN = new Refusal(403, "GENERAL", "The page's origin isn't among the server's origins.");
const NO_TOKEN = new Refusal(401, "GENERAL", "Send the token as a bearer token, or as X-API-Key.", {
  "www-authenticate": "Bearer",
});
const NO_ROUTE = new Refusal(404, "GENERAL", "Flags are at /ofrep/v1/evaluate/flags.");
const FAILED = new Refusal(500, "GENERAL", "The server failed. Its log has the reason.");
const DRAINING = new Refusal(503, "GENERAL", "The server is shutting down.", { "retry-after": "1" });

/** What stands behind a handler. */
export class OfrepService {
  /** Gets the errors whose words clients may not see. */
  report: (error: unknown) => void = (error) => console.error(error);
  readonly #origins: ReadonlySet<string>;
  readonly #flags: ExposedFlags;
  readonly #streams: EventStreams;
  #isDraining = false;

  constructor(
    readonly provider: ServedProvider,
    readonly options: OfrepOptions,
  ) {
    this.#origins = new Set(options.origins);
    this.#flags = new ExposedFlags(options.expose, (error) => this.report(error));
    this.#streams = new EventStreams({
      snapshot: () => internalsOf(provider.select([])).snapshot,
      onReload: provider.on?.bind(provider, "reload"),
    });
  }

  /** Ends the event streams, and from now on refuses new ones and fails `/healthz`. Flags are still answered. */
  drain(): void {
    this.#isDraining = true;
    this.#streams.endAll();
  }

  async respond(request: Request): Promise<Response> {
    const route = routeOf(request.url);
    const cors = corsFor(request, this.#origins);
    let reply: Reply;
    try {
      reply = cors === "foreign" ? FOREIGN.reply(route?.key) : await this.#reply(request, route);
    } catch (error) {
      this.report(error);
      reply = FAILED.reply(route?.key);
    }
    // A copy, since a server may write into the headers that it is given.
    const headers = { ...reply.headers, ...(cors === "foreign" ? undefined : cors) };
    return new Response(reply.body, { status: reply.status, headers });
  }

  #reply(request: Request, route: Route | undefined): Reply | Promise<Reply> {
    if (!route) return NO_ROUTE.reply();
    const { method } = request;
    if (method === "OPTIONS") return preflight(request);
    if (method !== route.method && !(method === "HEAD" && route.kind === "health"))
      return new Refusal(405, "GENERAL", `Use ${route.method}.`, { allow: route.method }).reply(route.key);
    if (route.method === "POST") return this.#evaluate(request, route);
    if (this.#isDraining) return DRAINING.reply();
    if (route.kind === "events") return this.#streams.open(request);
    return json(200, { status: "ok", revision: this.provider.revision }, { "cache-control": "no-store" });
  }

  async #evaluate(request: Request, route: Extract<Route, { method: "POST" }>): Promise<Reply> {
    const { token, experiments, features, constraints } = this.options;
    if (token !== undefined && !hasToken(request, token)) return NO_TOKEN.reply(route.key);
    const context = await contextOf(request);
    if (context instanceof Refusal) return context.reply(route.key);
    const names = features ? await features(request) : [];
    // Without constraints, the conditions of the server's features would be ignored.
    const known = constraints ? ((await constraints(request, context)) ?? {}) : context;
    const asking = internalsOf(this.provider.select(names, { constraints: known, experiments }));
    if (route.kind === "flags") {
      const { snapshot, choice } = asking;
      const stream = streamAfter(route.eventsPath, snapshot, choice.request.now);
      return bulkReply(request, this.#flags.all(asking), snapshot.revision, stream);
    }
    const answer = this.#flags.one(asking, route.key);
    return typeof answer === "string"
      ? { status: 200, body: answer, headers: JSON_HEADERS }
      : answer.reply(route.key);
  }
}
