import assert from "node:assert/strict";
import { drive } from "./support/drive.js";
import { figure, median, printTable, verdict } from "./support/measure.js";
import { startServer } from "./support/servers.js";

const REQUESTS = [Buffer.from("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")];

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
    const server = await startServer(new URL("support/fastify-server.js", import.meta.url), [kind]);
    const body = await (await fetch(server.url)).text();
    await drive(server, REQUESTS, 1000);
    results.push({ ...(await drive(server, REQUESTS, 2000)), body });
    await server.stop();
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
