import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout } from "node:timers/promises";
import { figure, median, printTable, verdict } from "./support/measure.js";

const REQUEST = Buffer.from("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n");

async function start(kind) {
  const child = fork(new URL("support/fastify-server.js", import.meta.url), [kind]);
  const [port] = await once(child, "message");
  const cpuMs = async () => {
    child.send("cpu");
    const [{ user, system }] = await once(child, "message");
    return (user + system) / 1000;
  };
  return { child, port, cpuMs, body: await (await fetch(`http://127.0.0.1:${port}/`)).text() };
}

/** A client that parses nothing, so that the server is the bottleneck. Each answer fits in one packet. */
async function drive({ port, cpuMs }, ms) {
  let answers = 0;
  const cpuBefore = await cpuMs();
  const begin = performance.now();
  const sockets = Array.from({ length: 50 }, () => {
    const callback = (_, bytes) => {
      assert.equal(bytes.toString("latin1", 9, 12), "200");
      answers++;
      socket.write(REQUEST);
    };
    const socket = connect({
      host: "127.0.0.1",
      port,
      noDelay: true,
      onread: { buffer: Buffer.alloc(4096), callback },
    });
    socket.write(REQUEST);
    return socket;
  });
  await setTimeout(ms);
  for (const socket of sockets) socket.destroy();
  const elapsed = performance.now() - begin;
  return { perSecond: (answers / elapsed) * 1000, busy: ((await cpuMs()) - cpuBefore) / elapsed };
}

const ROUTES = {
  bare: "The bare route",
  request: "`featureContext` and `request.optifold`",
  current: "`featureContext` and `provider.current()`",
};
const rounds = [];
// Fresh servers in each round, as one process can be luckier than the next for its whole life.
for (let round = 0; round < 9; round++) {
  const results = [];
  for (const kind of Object.keys(ROUTES)) {
    const server = await start(kind);
    await drive(server, 1000);
    results.push({ ...(await drive(server, 2000)), body: server.body });
    server.child.disconnect();
  }
  for (const { body } of results) assert.equal(body, results[0].body);
  rounds.push(results);
}

const rows = Object.values(ROUTES).map((title, index) => {
  const of = (measure) => median(rounds.map((round) => measure(round[index], round[0])));
  const share = of((ours, bare) => ours.perSecond / bare.perSecond);
  const target = index === 0 ? ["", ""] : [`${Math.round(share * 100)}%`, `85%: ${verdict(share >= 0.85)}`];
  return [
    title,
    figure(of(({ perSecond }) => perSecond)),
    `${Math.round(of(({ busy }) => busy) * 100)}%`,
    ...target,
  ];
});
printTable(
  "A Fastify route with one read",
  ["Case", "Requests a second", "Server's CPU", "Of the bare route", "Target"],
  rows,
);
