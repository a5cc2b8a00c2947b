import { once } from "node:events";
import { serve } from "@hono/node-server";
import { ofrepHandler } from "optifold/ofrep";
import { onTestFinished } from "vitest";

export const FLAGS = "/ofrep/v1/evaluate/flags";

/** A handler on loopback until the test ends, with ways to ask it for one flag and for all. */
export async function served(provider, options, prefix = "") {
  const fetchHandler = ofrepHandler(provider, options);
  const server = serve({ fetch: fetchHandler, hostname: "127.0.0.1", port: 0, overrideGlobalObjects: false });
  await once(server, "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  const { port } = server.address();
  const url = `http://127.0.0.1:${port}${prefix}`;
  const post = async (path, body, headers) => {
    const response = await fetch(url + FLAGS + path, { method: "POST", body, headers, duplex: "half" });
    const text = await response.text();
    return { status: response.status, headers: response.headers, text, body: text && JSON.parse(text) };
  };
  return {
    url,
    port,
    post,
    one: (key, context = {}, headers = {}) => post(`/${key}`, JSON.stringify({ context }), headers),
    all: (context = {}, headers = {}) => post("", JSON.stringify({ context }), headers),
  };
}

export function valuesOf({ body }) {
  return Object.fromEntries(body.flags.map(({ key, value }) => [key, value]));
}
