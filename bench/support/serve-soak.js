import { once } from "node:events";
import { Agent, get, request } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { BODIES, BULK, ONE, save, serveFlags, writeFlags } from "./served-flags.js";

const CLIENTS = 8;
const PATIENCE_MS = 10_000;
/** After each reload, this many streams are closed and opened anew, as when people come and go. */
const TURNOVER = 10;

/** Resolves once the server has greeted the stream. `told` is the last revision that the stream was told to fetch. */
async function openStream(url, counts) {
  const [response] = await once(get(`${url}/ofrep/v1/events`, { agent: false }), "response");
  const fail = () => counts.dropped++;
  const stream = { told: undefined, close: () => response.off("close", fail).destroy() };
  response.setEncoding("utf8").on("close", fail);
  response.on("error", () => {});
  response.on("data", (text) => {
    stream.told = /refetchEvaluation.*\nid: (\w+)/.exec(text)?.[1] ?? stream.told;
  });
  await once(response, "data");
  return stream;
}

/** Asks for one flag and for all in turn, until the function that it gives is called. */
function startLoad(url, counts) {
  const agent = new Agent({ keepAlive: true });
  let isRunning = true;
  const client = async () => {
    while (isRunning) {
      const index = counts.requests++;
      try {
        const asked = request(url + (index % 2 ? ONE : BULK), { method: "POST", agent });
        const [response] = await once(asked.end(BODIES[index % BODIES.length]), "response");
        const answer = await json(response);
        const values = (answer.flags ?? [answer]).filter(({ value }) => typeof value === "boolean");
        if (response.statusCode !== 200 || values.length !== (index % 2 ? 1 : 100)) counts.failed++;
      } catch {
        counts.failed++;
      }
    }
  };
  const clients = Array.from({ length: CLIENTS }, client);
  return async () => {
    isRunning = false;
    await Promise.all(clients);
    agent.destroy();
  };
}

/** The revision after `last` that every stream has been told of, or `undefined` if one of them never is. */
async function toldToAll(streams, last) {
  for (const start = performance.now(); performance.now() - start < PATIENCE_MS; await sleep(5)) {
    const [{ told }] = streams;
    if (told && told !== last && streams.every((each) => each.told === told)) return told;
  }
  return undefined;
}

/** Reloads `optifold serve` under load, with streams open. Gives the server's heap after each of the equal stages. */
export async function soakServer({ streams: amount, stages, reloads }) {
  const root = writeFlags();
  const server = await serveFlags(root);
  const counts = { reloads: 0, requests: 0, failed: 0, dropped: 0, missed: 0 };
  const open = (length) => Promise.all(Array.from({ length }, () => openStream(server.url, counts)));
  const streams = await open(amount);
  const heaps = [];
  let revision;
  while (heaps.length < stages && counts.missed === 0) {
    const stopLoad = startLoad(server.url, counts);
    for (let done = 0; done < reloads && counts.missed === 0; done++) {
      save(root, "changing", { options: { unexposed: ++counts.reloads } });
      revision = await toldToAll(streams, revision);
      if (!revision) counts.missed++;
      for (const stream of streams.splice(0, TURNOVER)) stream.close();
      streams.push(...(await open(TURNOVER)));
    }
    await stopLoad();
    await sleep(100);
    heaps.push(await server.heapMb());
  }
  for (const stream of streams) stream.close();
  await server.stop();
  return { ...counts, heaps };
}
