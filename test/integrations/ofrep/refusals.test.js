import { once } from "node:events";
import { IncomingMessage } from "node:http";
import { connect } from "node:net";
import { createProvider } from "optifold/core";
import { ofrepHandler } from "optifold/ofrep";
import { expect, test } from "vitest";
import { FLAGS, served } from "../../support/ofrep.js";

const start = (options) => served(createProvider({ defaults: { on: true } }), { expose: ["on"], ...options });

test("a token is required of evaluations, and not of the stream or /healthz", async () => {
  const { url, one, all } = await start({ token: "sesame" });
  for (const wrong of ["", "sesam", "sesamE", "sesamesesame"]) {
    expect((await one("on", {}, { authorization: `Bearer ${wrong}` })).status).toBe(401);
    expect((await all({}, { "x-api-key": wrong })).status).toBe(401);
  }
  expect((await one("on")).status).toBe(401);
  expect((await one("on", {}, { authorization: "bearer sesame" })).status).toBe(200);
  expect((await all({}, { "x-api-key": "sesame" })).status).toBe(200);
  for (const path of ["/healthz", "/ofrep/v1/events"]) expect((await fetch(url + path)).status).toBe(200);
});

test("a token that is undefined is refused, so that an unset variable can't leave the handler open", async () => {
  await expect(start({ token: undefined })).rejects.toMatchObject({
    code: "INVALID_SETTINGS",
    message: expect.stringMatching(/"token" is undefined.*leave "token" out/s),
  });
});

test.each([[new IncomingMessage()], [{ req: {} }], [undefined]])(
  "what isn't a web Request gets the fix: %#",
  async (given) => {
    const handler = ofrepHandler(createProvider({ defaults: { on: true } }), { expose: ["on"] });
    await expect(handler(given)).rejects.toMatchObject({
      code: "INVALID_SETTINGS",
      message: expect.stringMatching(/takes a web Request.*getRequestListener/s),
    });
  },
);

test("a context without its wrapper is refused, with the fix", async () => {
  const { post } = await start();
  for (const path of ["/on", ""]) {
    expect(await post(path, '{"targetingKey":"ada","plan":"pro"}')).toMatchObject({
      status: 400,
      body: { errorCode: "INVALID_CONTEXT", errorDetails: expect.stringContaining('{"context":{') },
    });
  }
});

test("CORS lets in the listed origins and the server's own, and refuses others", async () => {
  const origin = "https://app.example.com";
  const { url, all } = await start({ origins: [origin], token: "sesame" });
  const asked = await fetch(url + FLAGS, {
    method: "OPTIONS",
    headers: { origin, "access-control-request-headers": "authorization,content-type,if-none-match" },
  });
  expect(asked.status).toBe(204);
  expect(asked.headers.get("access-control-allow-headers")).toBe("authorization,content-type,if-none-match");
  const key = { "x-api-key": "sesame" };
  for (const { headers } of [asked, await all({}, { origin, ...key }), await all({}, { origin })]) {
    expect(headers.get("access-control-allow-origin")).toBe(origin);
    expect(headers.get("access-control-expose-headers")).toBe("ETag, Retry-After");
  }
  for (const foreign of [`${origin}.example.org`, "null"]) {
    const { status, headers } = await all({}, { origin: foreign, ...key });
    expect([status, headers.get("access-control-allow-origin")]).toEqual([403, null]);
    expect((await fetch(`${url}/ofrep/v1/events`, { headers: { origin: foreign } })).status).toBe(403);
  }
  expect((await all({}, { origin: url, ...key })).status).toBe(200);
  expect((await (await start()).all({}, { origin })).status).toBe(403);
  const open = await (await start({ origins: ["*"] })).all({}, { origin });
  expect(open.headers.get("access-control-allow-origin")).toBe("*");
});

const ofBytes = (bytes) => `{"context":{"a":"${"x".repeat(bytes - 20)}"}}`;
const inPieces = (text) => new Blob([text]).stream();

test.each([
  ["empty", () => "", 400, "PARSE_ERROR"],
  ["malformed", () => '{"context":', 400, "PARSE_ERROR"],
  ["a list", () => "[]", 400, "INVALID_CONTEXT"],
  ["text for a context", () => '{"context":"me"}', 400, "INVALID_CONTEXT"],
  ["deep", () => `{"context":{"a":${"[".repeat(30_000)}${"]".repeat(30_000)}}}`, 400, "INVALID_CONTEXT"],
  ["a byte too large", () => ofBytes(65_537), 413, "GENERAL"],
  ["a byte too large, in pieces", () => inPieces(ofBytes(65_537)), 413, "GENERAL"],
  ["64 KiB", () => ofBytes(65_536), 200, undefined],
  ["64 KiB, in pieces", () => inPieces(ofBytes(65_536)), 200, undefined],
  ["a context with more beside it", () => '{"context":{},"flags":[]}', 200, undefined],
  ["without a context", () => "{}", 200, undefined],
])("a body that is %s", async (_, bodyOf, status, errorCode) => {
  const { post, one } = await start();
  const answer = await post("/on", bodyOf());
  expect([answer.status, answer.body.key, answer.body.errorCode]).toEqual([status, "on", errorCode]);
  expect((await one("on")).status).toBe(200);
});

test("clients that never finish their bodies get 408 and are cut off, while others are served", async () => {
  const { port, one } = await start();
  const endings = ["content-length: 50\r\n\r\n{", "transfer-encoding: chunked\r\n\r\n1\r\n{\r\n"];
  const stalled = endings.map(async (ending) => {
    const socket = connect(port, "127.0.0.1");
    socket.write(`POST ${FLAGS} HTTP/1.1\r\nhost: localhost\r\n${ending}`);
    const [[answer]] = await Promise.all([once(socket, "data"), once(socket, "close")]);
    return String(answer).split("\r\n")[0];
  });
  expect(await Promise.race([one("on"), ...stalled])).toMatchObject({ status: 200 });
  expect(await Promise.all(stalled)).toEqual(endings.map(() => "HTTP/1.1 408 Request Timeout"));
});

test("other paths and methods are refused", async () => {
  const { url } = await start();
  expect((await fetch(`${url}/ofrep/v2`)).status).toBe(404);
  const { status, headers } = await fetch(url + FLAGS);
  expect([status, headers.get("allow")]).toEqual([405, "POST"]);
});
