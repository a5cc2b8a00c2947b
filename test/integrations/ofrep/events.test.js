import { createProvider } from "optifold/core";
import { ofrepHandler } from "optifold/ofrep";
import { expect, onTestFinished, test, vi } from "vitest";
import { directory, write } from "../../support/files.js";
import { served, valuesOf } from "../../support/ofrep.js";
import { eventually, observed } from "../../support/reloads.js";

const REFETCH = /^event: message\ndata: \{"type":"refetchEvaluation"\}\nid: [\da-f]+-\d+\n\n$/;
const HEARTBEAT = ":\n\n";

function listen({ body }) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  return { next: async () => (await reader.read()).value, leave: () => reader.cancel() };
}

async function reloading() {
  const root = directory({ "_defaults.json": { options: { size: 1 } } });
  const { provider } = await observed(root);
  const resize = (size) => {
    write(root, { "_defaults.json": { options: { size } } });
    return provider.reload();
  };
  return { provider, resize };
}

/** A way to open streams under a clock that the test moves. */
function withFakeClock(content) {
  vi.useFakeTimers({ now: new Date("2030-01-01"), toFake: ["setTimeout", "clearTimeout", "Date"] });
  onTestFinished(() => vi.useRealTimers());
  const handler = ofrepHandler(createProvider({ defaults: { size: 1 }, ...content }), { expose: ["size"] });
  return (init) => handler(new Request("http://localhost/ofrep/v1/events", init));
}

test("the stream that an answer names tells of a reload, even one from before it was opened", async () => {
  const { provider, resize } = await reloading();
  const { url, all } = await served(provider, { expose: ["size"] }, "/api/flags");
  const [{ type, endpoint }] = (await all()).body.eventStreams;
  expect([type, endpoint.requestUri]).toEqual(["sse", expect.stringMatching("^/api/flags/ofrep/v1/events")]);
  const open = async (headers) => listen(await fetch(new URL(endpoint.requestUri, url), { headers }));
  const stream = await open();
  expect(await stream.next()).toBe(HEARTBEAT);
  await resize(22);
  const event = await stream.next();
  expect(event).toMatch(REFETCH);
  expect(valuesOf(await all())).toEqual({ size: 22 });
  expect(await (await open()).next()).toMatch(REFETCH);
  expect(await (await open({ "last-event-id": /id: (.*)/.exec(event)[1] })).next()).toBe(HEARTBEAT);
});

test("a client that leaves takes its listener with it", async () => {
  const { provider } = await reloading();
  const on = provider.on.bind(provider);
  let listeners = 0;
  provider.on = (...args) => {
    const stop = on(...args);
    listeners++;
    return () => {
      listeners--;
      stop();
    };
  };
  const { url } = await served(provider, { expose: ["size"] });
  const stream = listen(await fetch(`${url}/ofrep/v1/events`));
  expect(listeners).toBe(1);
  await stream.leave();
  await eventually(() => expect(listeners).toBe(0));
});

test("a stream has heartbeats, and tells of each date as it passes", async () => {
  const open = withFakeClock({
    features: { big: { options: { size: 2 } } },
    rollouts: { big: { rules: [{ from: "2030-01-01T00:00:20Z", until: "2040-01-01" }] } },
  });
  const stream = listen(await open());
  await stream.next();
  vi.advanceTimersByTime(20_000);
  expect(await stream.next()).toBe(HEARTBEAT);
  expect(await stream.next()).toMatch(REFETCH);
  vi.advanceTimersByTime(15_000);
  expect(await stream.next()).toBe(HEARTBEAT);
});

test("streams have a cap, and one that is cancelled, aborted or never read gives up its place", async () => {
  const open = withFakeClock();
  const aborter = new AbortController();
  const request = { signal: aborter.signal };
  const streams = [await open(request)];
  while (streams.length < 5000) streams.push(await open());
  const refused = await open();
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "30"]);
  for (const { body } of streams.slice(1)) await body.cancel();
  expect(vi.getTimerCount()).toBe(1);
  aborter.abort();
  expect(vi.getTimerCount()).toBe(0);
  expect((await open()).status).toBe(200);
  vi.advanceTimersByTime(3_600_000);
  expect(vi.getTimerCount()).toBe(0);
});
