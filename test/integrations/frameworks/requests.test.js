import { Agent } from "node:http";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import { createProvider, loadProvider } from "optifold";
import { createProvider as createCoreProvider } from "optifold/core";
import { describe, expect, onTestFinished, test } from "vitest";
import { errorOf } from "../../support/errors.js";
import { directory, write } from "../../support/files.js";
import { FRAMEWORKS, serve } from "../../support/frameworks.js";

const IDS = Array.from({ length: 200 }, (_, id) => id);
const numbered = () =>
  createProvider({ features: Object.fromEntries(IDS.map((id) => [`f${id}`, { options: { id } }])) });

const shop = () =>
  createProvider({
    features: {
      a: {},
      fast: {},
      android: { conditions: { jsonPointer: "/client", equals: "android" } },
    },
    experiments: { checkout: { unit: "/id", variants: [{ name: "on", features: ["fast"] }] } },
  });

function inForce(provider) {
  try {
    return provider.current().features;
  } catch (error) {
    return error.code;
  }
}

const BODIES = [
  { path: "/" },
  { path: "/json", type: "application/json", parts: (content) => ['["', content, '"]'] },
  {
    path: "/upload",
    type: "multipart/form-data; boundary=edge",
    parts: (content) => [
      '--edge\r\nContent-Disposition: form-data; name="file"; filename="a.txt"\r\n\r\n',
      content,
      "\r\n--edge--\r\n",
    ],
  },
];

describe.each(FRAMEWORKS)("$name", (framework) => {
  const { featureContext, headerOf } = framework;
  const fromServer = (request) => headerOf(request, "x-user")?.split(" ") ?? [];

  test.each([
    ["synchronous", fromServer],
    ["async", (request) => sleep(1, fromServer(request))],
  ])("200 overlapping requests with bodies each see their own features (%s)", async (_, choose) => {
    const provider = numbered();
    // No request can finish before all of them have passed the middleware's callback.
    let arrived = 0;
    let release;
    const allArrived = new Promise((resolve) => {
      release = resolve;
    });
    const features = (request) => {
      if (++arrived === IDS.length) release();
      return choose(request);
    };
    const handle = async ({ selection, body }) => {
      const before = provider.current().getOptions("id");
      await allArrived;
      const after = provider.current().getOptions("id");
      return { before, after, isSame: provider.current() === selection, body };
    };
    const request = await serve(framework, provider, { features }, { handle });
    const contentOf = (id) => `${id};`.repeat(1000);

    const responses = await Promise.all(
      IDS.map((id) => {
        const { path, type, parts } = BODIES[id % BODIES.length];
        if (!parts) return request({ "x-user": `f${id}` });
        const writeBody = async (stream) => {
          for (const part of parts(contentOf(id))) {
            stream.write(part);
            await allArrived;
          }
        };
        return request({ "x-user": `f${id}`, "content-type": type }, { path, writeBody });
      }),
    );
    for (const [id, { body }] of responses.entries()) {
      expect(body).toMatchObject({ before: id, after: id, isSame: true });
      if (id % 3 > 0) expect(body.body).toEqual(id % 3 === 1 ? [contentOf(id)] : contentOf(id));
    }
  });

  test("nothing of a request is left for the next one on its connection", async () => {
    const provider = numbered();
    const earlier = [];
    const request = await serve(
      framework,
      provider,
      { features: fromServer },
      { before: () => void earlier.push(inForce(provider)), handle: async () => inForce(provider) },
    );
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    onTestFinished(() => agent.destroy());
    const post = { agent, path: "/json", writeBody: (stream) => stream.write("[1]") };
    const responses = [
      await request({ "x-user": "f1", "content-type": "application/json" }, post),
      await request({}, { agent }),
      await request({ "x-user": "f2" }, { agent }),
      await request({ "content-type": "application/json" }, post),
    ];
    expect(responses.map(({ body }) => body)).toEqual([["f1"], [], ["f2"], []]);
    expect(responses.map(({ isReused }) => isReused)).toEqual([false, true, true, true]);
    expect(earlier).toEqual(Array(4).fill("NO_CONTEXT"));
  });

  test("pipelined requests keep their own features", async () => {
    const provider = numbered();
    const handle = async () => sleep(2).then(() => provider.current().features);
    const { port } = await serve(framework, provider, { features: fromServer }, { handle });
    const socket = connect(port, "127.0.0.1");
    const get = (name, connection) =>
      `GET / HTTP/1.1\r\nHost: localhost\r\nx-user: ${name}\r\nConnection: ${connection}\r\n\r\n`;
    socket.write(get("f1", "keep-alive") + get("f2", "keep-alive") + get("f3", "close"));
    expect((await text(socket)).match(/\["f\d"\]/g)).toEqual(['["f1"]', '["f2"]', '["f3"]']);
  });

  test.each([
    ["no options", undefined, []],
    ["a promise of another realm", { features: () => runInNewContext('Promise.resolve(["a"])') }, ["a"]],
    ["no constraints, which fails conditions", { features: () => ["android", "a"] }, ["a"]],
    ["null constraints", { features: () => ["android"], constraints: () => null }, []],
    [
      "constraints from the request",
      { features: () => ["android"], constraints: (request) => ({ client: headerOf(request, "x-client") }) },
      ["android"],
    ],
    [
      "async constraints",
      { features: async () => ["android"], constraints: async () => ({ client: "android" }) },
      ["android"],
    ],
    ["failed constraints", { features: () => ["android"], constraints: () => ({ client: "ios" }) }, []],
    ["experiments left off", { constraints: () => ({ id: 7 }) }, []],
    ["experiments without a unit", { experiments: true }, []],
  ])("selects with %s", async (_, options, features) => {
    const request = await serve(framework, shop(), options);
    expect(await request({ "x-client": "android" })).toMatchObject({ status: 200, body: features });
  });

  test("experiments come first, then the server's features, then the client's", async () => {
    const options = {
      features: () => ["android"],
      header: { name: "x-features", allow: ["a"] },
      constraints: () => ({ id: 7, client: "android" }),
      experiments: true,
    };
    const handle = async ({ selection: { features, assignments } }) => ({ features, assignments });
    const request = await serve(framework, shop(), options, { handle });
    expect((await request({ "x-features": "a" })).body).toEqual({
      features: ["fast", "android", "a"],
      assignments: [{ experiment: "checkout", variant: "on" }],
    });
  });

  const throwing = (thrown) => () => {
    throw thrown;
  };
  test.each([
    ["features throws", { features: throwing(new Error("down")) }, "down"],
    ["features rejects", { features: () => Promise.reject(new Error("down")) }, "down"],
    ["features rejects with nothing", { features: () => Promise.reject() }, "undefined"],
    ["features throws a word that Express obeys", { features: throwing("route") }, "route"],
    ["features gives nothing", { features: () => {} }, "INVALID_SETTINGS"],
    ["features gives a string", { features: async () => "a" }, "INVALID_SETTINGS"],
    ["features gives an unknown name", { features: () => ["nope"] }, "UNKNOWN_FEATURE"],
    ["constraints throws", { constraints: throwing(new Error("down")) }, "down"],
    ["constraints rejects", { constraints: () => Promise.reject(null) }, "null"],
    ["constraints gives a string", { constraints: () => "android" }, "INVALID_SETTINGS"],
    ["allow throws", { header: { name: "x-f", allow: throwing(new Error("down")) } }, "down"],
    ["allow is async", { header: { name: "x-f", allow: async () => true } }, "INVALID_SETTINGS"],
  ])("the app's error handler answers when %s", async (_, options, error) => {
    const request = await serve(framework, shop(), options);
    expect(await request({ "x-f": "a" })).toMatchObject({ status: 500, body: { error } });
  });

  test("a request keeps its revision through a reload", async () => {
    const root = directory({ "_defaults.json": { options: { limit: 1 } } });
    const provider = await loadProvider(root);
    const handle = async ({ selection }) => {
      write(root, { "_defaults.json": { options: { limit: 2 } } });
      await provider.reload();
      return [provider.current().getOptions("limit"), selection.revision];
    };
    const request = await serve(framework, provider, {}, { handle });
    const first = provider.revision;
    expect((await request()).body).toEqual([1, first]);
    expect((await request()).body).toEqual([2, provider.revision]);
    expect(provider.revision).not.toBe(first);
  });

  test.each([
    ["of one provider, the later wins", (first) => first, [["f2"], ["f2"], ["f2"]]],
    ["of two providers, both are in force", numbered, [["f1"], ["f2"], ["f2"]]],
  ])("with two middlewares %s", async (_, other, expected) => {
    const first = numbered();
    const second = other(first);
    const header = (name) => ({ name, allow: [] });
    const request = await serve(framework, first, undefined, {
      middlewares: [
        featureContext(first, { features: () => ["f1"], header: header("x-one") }),
        featureContext(second, { features: async () => ["f2"], header: header("x-two") }),
      ],
      handle: async ({ selection }) => [inForce(first), inForce(second), selection.features],
    });
    const writeBody = async (stream) => {
      stream.write("[");
      stream.write(await sleep(10, "1]"));
    };
    const response = await request({ "content-type": "application/json" }, { path: "/json", writeBody });
    expect(response.body).toEqual(expected);
    expect(response.headers.vary.split(", ").sort()).toEqual(["x-one", "x-two"]);
  });

  test.each([
    [{ feature: () => [] }, 'Did you mean "features"?'],
    [{ features: ["a"] }, '"features" must be a function'],
    [{ header: "x-features" }, '"header" must be { name, allow }'],
    [{ header: { name: "x-features" } }, '"header.allow" must be'],
    [{ header: { name: "x features", allow: [] } }, '"header.name" must be'],
    [{ experiments: "yes" }, '"experiments" must be true or false'],
  ])("refuses the options %j", (options, message) => {
    const error = errorOf(() => featureContext(shop(), options));
    expect(error).toMatchObject({ code: "INVALID_SETTINGS", message: expect.stringContaining(message) });
  });

  test("refuses a provider that wasn't awaited", () => {
    expect(errorOf(() => featureContext(Promise.resolve(shop()))).message).toContain("Await loadProvider");
  });

  test("only Hono takes a provider from optifold/core", async () => {
    const provider = createCoreProvider({ features: { a: {} } });
    if (framework.name === "Hono") {
      const request = await serve(framework, provider, { features: () => ["A"] });
      expect((await request()).body).toEqual(["a"]);
    } else {
      expect(errorOf(() => featureContext(provider)).message).toContain('"optifold/core"');
    }
  });
});
