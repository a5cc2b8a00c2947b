import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { loadProvider } from "optifold";
import { httpSource } from "optifold/http";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { bundleOf } from "../support/bundles.js";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, ROOT } from "../support/files.js";
import { answering, serving, startHost } from "../support/http.js";
import { started } from "../support/redis.js";
import { eventually, observed } from "../support/reloads.js";

const bundles = new Map();
function at(n) {
  if (!bundles.has(n)) bundles.set(n, bundleOf(directory({ "_defaults.json": { options: { n } } })));
  return bundles.get(n);
}
const hanging = () => {};
const MIB = Buffer.alloc(2 ** 20, " ");

test("it polls with If-None-Match, and serves on through an outage", async () => {
  const host = await startHost(serving(at(1)));
  const source = httpSource({ url: host.url, pollMs: 10 });
  const { provider, reloads, errors } = await observed(source, { watch: true });
  const statuses = () => host.requests.map(({ response }) => response.statusCode);
  await eventually(() => expect(statuses().slice(-3)).toEqual([304, 304, 304]));
  expect([provider.revision, reloads, errors]).toEqual([at(1).revision, [], []]);

  host.handler = answering(500);
  await eventually(() => expect(errors[0].message).toContain("the server answered 500"));
  host.handler = serving(at(2));
  await eventually(() => expect(provider.getOptions("n", [])).toBe(2));
  expect([reloads.length, errors.length]).toEqual([1, 1]);
});

describe("the wait between polls", () => {
  /** The waits that a watching source asks for, as it meets these answers. Time is skipped. */
  async function waitsFor(handlers, options) {
    const host = await startHost((...args) => handlers[host.requests.length - 1](...args));
    const real = setTimeout;
    const waits = [];
    let skipped = 0;
    const now = performance.now.bind(performance);
    const spies = [
      vi.spyOn(performance, "now").mockImplementation(() => now() + skipped),
      vi.spyOn(globalThis, "setTimeout").mockImplementation((callback, ms, ...rest) => {
        if (callback.name !== "look") return real(callback, ms, ...rest);
        const poll = () => {
          skipped += ms;
          callback();
        };
        return real(waits.push(ms) > handlers.length ? hanging : poll);
      }),
    ];
    onTestFinished(() => {
      for (const spy of spies) spy.mockRestore();
    });
    onTestFinished(httpSource({ url: host.url, ...options }).watch(() => {}));
    while (waits.length <= handlers.length) await sleep(5);
    return waits;
  }

  function expectAbout(waits, seconds) {
    expect(waits).toHaveLength(seconds.length);
    for (const [index, wait] of waits.entries())
      expect(Math.abs(wait / 1000 / seconds[index] - 1), `wait ${index}`).toBeLessThanOrEqual(0.2);
  }

  test("is 10 s with jitter, doubles on failure up to a minute, and then recovers", async () => {
    const waits = await waitsFor([serving(at(1)), ...Array(4).fill(answering(500)), serving(at(1))]);
    expectAbout(waits, [10, 10, 20, 40, 60, 60, 10]);
    expect(new Set(waits).size).toBe(waits.length);
  });

  test("honours Retry-After, in seconds or as a date by the server's clock, up to an hour", async () => {
    const dated = { date: "Mon, 01 Jan 2001 00:00:00 GMT", "retry-after": "Mon, 01 Jan 2001 00:05:00 GMT" };
    const handlers = [
      { "retry-after": "120" },
      dated,
      { "retry-after": "999999" },
      { "retry-after": "soon" },
    ];
    const waits = await waitsFor(
      handlers.map((headers) => answering(429, headers)),
      { pollMs: 1000 },
    );
    expectAbout(waits, [1, 121, 301, 3601, 16]);
    expect(waits[1]).toBeGreaterThan(120_000);
  });
});

test("reload() doesn't ask during a Retry-After either", async () => {
  const host = await startHost(serving(at(1)));
  const { provider } = await observed(httpSource({ url: host.url }));
  host.handler = answering(503, { "retry-after": "600" });
  await rejectionOf(provider.reload());
  expect((await rejectionOf(provider.reload())).message).toContain("answered 503");
  expect(host.requests).toHaveLength(2);
});

test("headers follow a redirect within the origin, and never once it has been left", async () => {
  const other = await startHost((...args) => answering(302, { location: `${host.url}?back` })(...args));
  const routes = {
    "/bundle.json": answering(301, { location: "/moved" }),
    "/moved": answering(307, { location: other.url }),
    "/bundle.json?back": serving(at(1)),
  };
  const host = await startHost((request, response) => routes[request.url](request, response));
  const url = host.url.replace("//", "//me:p%40ss@");
  const { provider } = await observed(httpSource({ url, headers: { "X-Key": "k" } }));
  const sent = ({ requests }) => requests.map(({ headers }) => [headers["x-key"], headers.authorization]);
  const [both, neither] = [
    ["k", `Basic ${btoa("me:p@ss")}`],
    [undefined, undefined],
  ];
  expect([provider.getOptions("n", []), sent(host), sent(other)]).toEqual([
    1,
    [both, both, neither],
    [neither],
  ]);
});

test.each([
  ["a refusal", answering(403), "the server answered 403"],
  ["a 304 that wasn't asked for", answering(304), "the server answered 304"],
  ["a page", serving("<html>SECRET</html>"), "doesn't hold valid JSON"],
  ["other JSON", serving({ defaults: {} }), "holds something else"],
  ["a loop of redirects", answering(302, { location: "?again=SECRET" }), "redirects over 10 times"],
  ["a redirect to nowhere", answering(302, { location: "data:,SECRET" }), "to no http: or https: URL"],
  ["a dropped connection", (request) => request.socket.destroy(), "the request failed"],
  ["no answer", hanging, "it took over 0.1 s", 100],
  ["a body that stalls", (_, response) => response.write("{"), "it took over 0.1 s", 100],
  [
    "a body that is still being unpacked",
    (_, response) =>
      response
        .writeHead(200, { "content-encoding": "gzip" })
        .end(Buffer.concat(Array(65).fill(gzipSync(MIB)))),
    "it took over 0.04 s",
    40,
  ],
  [
    "a length over 64 MiB",
    (_, response) => response.writeHead(200, { "content-length": 2 ** 26 + 1 }).write("{"),
    "over 64 MiB",
  ],
  [
    "a body without end",
    (_, response) => response.on("drain", () => response.write(MIB)).write(MIB),
    "over 64 MiB",
  ],
  [
    "a small body that unpacks to over 64 MiB",
    (_, response) =>
      response
        .writeHead(200, { "content-encoding": "gzip" })
        .end(Buffer.concat(Array(65).fill(gzipSync(MIB)))),
    "over 64 MiB",
  ],
])("%s is an error that names the URL, and no secret", async (_, handler, text, timeoutMs = 30_000) => {
  const host = await startHost(handler);
  const url = `${host.url.replace("//", "//me:SECRET@")}?signature=SECRET`;
  const source = httpSource({ url, headers: { "x-key": "SECRET" }, timeoutMs });
  const error = await rejectionOf(loadProvider(source));
  expect(error.code).toBe("INVALID_FEATURES");
  expect(error.message).toContain(text);
  expect(error.message).toContain(`"${host.url}"`);
  expect(inspect([error, source], { depth: null })).not.toContain("SECRET");
});

test.each([
  { url: "ftp://me:SECRET@127.0.0.1/" },
  { url: "127.0.0.1/?signature=SECRET" },
  { url: "http://127.0.0.1/", headers: { authorization: "SECRET\nmore" } },
  { url: "http://127.0.0.1/", headers: "Bearer SECRET" },
  { url: "http://127.0.0.1/?SECRET", pollMs: 0 },
  "http://127.0.0.1/?SECRET",
])("the options %j are refused without being shown", (options) => {
  const error = errorOf(() => httpSource(options));
  expect(error.code).toBe("INVALID_SETTINGS");
  expect(inspect(error)).not.toContain("SECRET");
});

test("the id follows the query, and not the password or the headers", () => {
  const idOf = (url, headers) => httpSource({ url, headers }).id;
  expect(idOf("http://a:b@127.0.0.1/?env=x", { token: "t" })).toBe(idOf("http://127.0.0.1/?env=x"));
  expect(idOf("http://127.0.0.1/?env=y")).not.toBe(idOf("http://127.0.0.1/?env=x"));
});

test.each([
  ["a poll", "{ watch: true }", ""],
  ["a reload", "{}", "provider.reload().catch(() => {});"],
])("close() lets the process end while %s hangs", async (_, settings, code) => {
  const host = await startHost((...args) => host.requests.length === 1 && serving(at(1))(...args));
  const program = `
    import { loadProvider } from "optifold";
    import { httpSource } from "optifold/http";
    const source = httpSource({ url: process.argv[1], pollMs: 10, timeoutMs: 600_000 });
    const provider = await loadProvider(source, ${settings});
    ${code}
    process.stdin.resume().on("end", () => provider.close());`;
  const { child, exit, output } = started(
    process.execPath,
    ["--input-type=module", "-e", program, host.url],
    { cwd: ROOT },
  );
  await eventually(() => expect(host.requests).toHaveLength(2));
  child.stdin.end();
  expect([await exit, output()]).toEqual([[0, null], ""]);
});
