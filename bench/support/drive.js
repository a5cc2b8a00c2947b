import assert from "node:assert/strict";
import { connect } from "node:net";
import { setTimeout } from "node:timers/promises";

const CONNECTIONS = 50;

/** The size of the answer that begins with these bytes. */
function sizeOf(bytes, length) {
  const head = bytes.toString("latin1", 0, Math.min(length, 512));
  assert.equal(head.slice(9, 12), "200");
  return head.indexOf("\r\n\r\n") + 4 + Number(/content-length: (\d+)/i.exec(head)[1]);
}

/**
 * Sends the requests in turn for `ms`, on connections that each wait for an answer before they ask again.
 * It parses no body, so that the server is the bottleneck. It throws if an answer isn't 200.
 */
export async function drive({ port, cpuMs }, requests, ms) {
  const waits = [];
  let sent = 0;
  const buffer = Buffer.alloc(65_536);
  const cpuBefore = await cpuMs();
  const begin = performance.now();
  const sockets = Array.from({ length: CONNECTIONS }, () => {
    let sentAt;
    let missing = 0;
    const send = () => {
      sentAt = performance.now();
      socket.write(requests[sent++ % requests.length]);
    };
    const callback = (length, bytes) => {
      missing = (missing || sizeOf(bytes, length)) - length;
      if (missing > 0) return;
      waits.push(performance.now() - sentAt);
      send();
    };
    const socket = connect({ host: "127.0.0.1", port, noDelay: true, onread: { buffer, callback } }, send);
    return socket;
  });
  await setTimeout(ms);
  for (const socket of sockets) socket.destroy();
  const elapsed = performance.now() - begin;
  const cpu = (await cpuMs()) - cpuBefore;
  return {
    perSecond: (waits.length / elapsed) * 1000,
    p99Ms: Float64Array.from(waits).sort()[Math.floor(waits.length * 0.99)],
    busy: cpu / elapsed,
    cpuMicros: (cpu / waits.length) * 1000,
  };
}
