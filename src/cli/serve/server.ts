import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { getRequestListener } from "@hono/node-server";
import type { OfrepService } from "../../integrations/ofrep/service.js";
import { failure, messageOf, type OptifoldError } from "../../model/error.js";
import { quote } from "../../model/text.js";
import { log } from "./log.js";

/** How long a client has to send a request, headers and body. A drain waits no longer than that. */
const REQUEST_MS = 5000;
/** Longer than the minute for which balancers keep an idle connection, so that they are the ones to close it. */
const IDLE_MS = 65_000;

const HINTS: Readonly<Record<string, string>> = Object.freeze({
  EADDRINUSE: "Stop the program that has it, or choose another --port. --port 0 picks a free one.",
  EACCES: "Choose a --port above 1023.",
});

export interface Listening {
  readonly url: string;
  /** Takes no more connections, ends the event streams, and waits for the requests that have begun. */
  drain(): Promise<void>;
}

function cannotListen(host: string, port: number, error: NodeJS.ErrnoException): OptifoldError {
  const { code = messageOf(error) } = error;
  const fault = code === "EADDRINUSE" ? "is already in use" : `can't be listened on (${code})`;
  const hint = HINTS[code] ?? "Give --host an address of this machine, or 0.0.0.0 for all of them.";
  return failure("INVALID_SETTINGS", `Port ${port} of ${quote(host)} ${fault}.`, hint);
}

function urlOf(server: Server): string {
  const { address, family, port } = server.address() as AddressInfo;
  return `http://${family === "IPv6" ? `[${address}]` : address}:${port}`;
}

export async function listen(service: OfrepService, host: string, port: number): Promise<Listening> {
  // A balancer's health check may be HTTP/1.0, with no Host.
  const listener = getRequestListener((request) => service.respond(request), { hostname: "localhost" });
  const sockets = new Set<Socket>();
  const limits = {
    headersTimeout: REQUEST_MS,
    requestTimeout: REQUEST_MS,
    connectionsCheckingInterval: 500,
    keepAliveTimeout: IDLE_MS,
  };
  const server = createServer(limits, listener).on("connection", (socket) => {
    sockets.add(socket.once("close", () => sockets.delete(socket)));
  });
  try {
    // After a restart, every browser opens its event stream again at once.
    await once(server.listen({ host, port, backlog: 4096 }), "listening");
  } catch (error) {
    throw cannotListen(host, port, error as NodeJS.ErrnoException);
  }
  server.on("error", (error) => log(`A connection can't be accepted: ${messageOf(error)}.`));

  const sweep = (): void => {
    // Browsers open spare connections, which Node.js doesn't count as idle.
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    server.closeIdleConnections();
  };
  const drain = async (): Promise<void> => {
    server.prependListener("request", (_, outgoing) => outgoing.setHeader("connection", "close"));
    service.drain();
    const sweeper = setInterval(sweep, 50);
    const deadline = setTimeout(() => server.closeAllConnections(), REQUEST_MS);
    await new Promise((resolve) => server.close(resolve));
    clearInterval(sweeper);
    clearTimeout(deadline);
  };
  return { url: urlOf(server), drain };
}
