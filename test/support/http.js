import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** A handler that serves a bundle, or any text, as a static host does. */
export function serving(content) {
  const text = typeof content === "string" ? content : JSON.stringify(content);
  const etag = `"${createHash("sha1").update(text).digest("hex")}"`;
  return (request, response) => {
    if (request.headers["if-none-match"] === etag) response.writeHead(304, { etag }).end();
    else response.writeHead(200, { etag }).end(text);
  };
}

export const answering = (status, headers) => (_, response) => response.writeHead(status, headers).end();

/** A loopback server that lasts as long as the test. Set `handler` to change what it does. */
export async function startHost(handler) {
  const server = createServer((request, response) => {
    host.requests.push({ url: request.url, headers: request.headers, response });
    host.handler(request, response);
  });
  const host = {
    handler,
    requests: [],
    port: 0,
    async start() {
      await once(server.listen(host.port, "127.0.0.1"), "listening");
      host.port = server.address().port;
      host.url = `http://127.0.0.1:${host.port}/bundle.json`;
    },
    async stop() {
      if (!server.listening) return;
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
  await host.start();
  onTestFinished(host.stop);
  return host;
}
