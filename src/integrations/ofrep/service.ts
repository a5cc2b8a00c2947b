import type { Problem } from "../../model/error.js";
import { internalsOf } from "../../provider/internals.js";
import type { BaseProvider } from "../../provider/provider.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { corsFor, hasToken, preflight } from "./access.js";
import { bulkReply } from "./bulk-reply.js";
import { contextOf } from "./context.js";
import { emptyPaths } from "./empty-paths.js";
import { EventStreams, streamAfter } from "./event-streams.js";
import { ExposedFlags } from "./exposed-flags.js";
import type { OfrepOptions } from "./options.js";
import { JSON_HEADERS, json, Refusal, type Reply } from "./replies.js";
import { type Route, routeOf } from "./routes.js";

/** Only a provider for Node.js has events. */
export type ServedProvider = BaseProvider & { on?(event: "reload", listener: () => void): () => void };

/** Gets what clients may not see. */
export interface Log {
  error(error: unknown): void;
  warn(problem: Problem): void;
}

const FOREIGN = new Refusal(403, "GENERAL", "The page's origin isn't among the server's origins.");
const NO_TOKEN = new Refusal(401, "GENERAL", "Send the token as a bearer token, or as X-API-Key.", {
  "www-authenticate": "Bearer",
});
const NO_ROUTE = new Refusal(404, "GENERAL", "Flags are at /ofrep/v1/evaluate/flags.");
const FAILED = new Refusal(500, "GENERAL", "The server failed. Its log has the reason.");
const DRAINING = new Refusal(503, "GENERAL", "The server is shutting down.", { "retry-after": "1" });

/** What stands behind a handler. */
export class OfrepService {
  readonly #origins: ReadonlySet<string>;
  readonly #flags: ExposedFlags;
  readonly #streams: EventStreams;
  readonly #checked = new WeakSet<Snapshot>();
  #warned: ReadonlySet<string> = new Set();
  #isDraining = false;

  constructor(
    readonly provider: ServedProvider,
    readonly options: OfrepOptions,
    readonly log: Log,
  ) {
    this.#origins = new Set(options.origins);
    this.#flags = new ExposedFlags(options.expose, log.error);
    this.#streams = new EventStreams({
      snapshot: () => this.#serving(),
      onReload: provider.on?.bind(provider, "reload"),
    });
    this.checkExposed();
  }

  /**
   * Warns of each exposed path that has come to have no flags. That is no error, as its option may be deployed later.
   * Requests prompt it, because a handler has no end at which it could remove a listener.
   */
  checkExposed(snapshot: Snapshot = this.#serving()): void {
    if (this.#checked.has(snapshot)) return;
    this.#checked.add(snapshot);
    const problems = emptyPaths(snapshot.reader, this.options.expose);
    for (const problem of problems) if (!this.#warned.has(problem.message)) this.log.warn(problem);
    this.#warned = new Set(problems.map(({ message }) => message));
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
      this.log.error(error);
      reply = FAILED.reply(route?.key);
    }
    // A copy, since a server may write into the headers that it is given.
    const headers = { ...reply.headers, ...(cors === "foreign" ? undefined : cors) };
    return new Response(reply.body, { status: reply.status, headers });
  }

  #serving(): Snapshot {
    return internalsOf(this.provider.select([])).snapshot;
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
    this.checkExposed(asking.snapshot);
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
