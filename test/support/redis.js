import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { Redis } from "ioredis";
import { Redis as Redis5 } from "ioredis-5";
import { createClient } from "redis";
import { createClient as createClient4 } from "redis-4";
import { createClient as createClient5 } from "redis-5";
import { expect, onTestFinished } from "vitest";
import { directory } from "./files.js";
import { findProgram } from "./programs.js";
import { eventually } from "./reloads.js";

export const REDIS_SERVER = findProgram("redis-server");

/** A loopback port that was free a moment ago. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A child process that is killed when the test ends. `output()` is all that it has written so far. */
export function started(program, args, options) {
  const child = spawn(program, args, options);
  const exit = once(child, "close");
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
    });
  }
  const kill = () => {
    child.kill("SIGKILL");
    return exit;
  };
  onTestFinished(kill);
  return { child, exit, kill, output: () => output };
}

const nodeRedis = (name, module, create) => ({
  name,
  hasPrefix: module === "redis",
  async connect(url, { socketTimeout, ...options } = {}) {
    const socket = socketTimeout ? { socketTimeout } : { reconnectStrategy: 50 };
    const client = create({ url, socket, ...options }).on("error", () => {});
    onTestFinished(() => client.isOpen && (client.destroy ?? client.disconnect).call(client));
    return client.connect();
  },
  isReady: (client) => client.isReady,
  program: `
    import { createClient } from "${module}";
    const client = await createClient({ url: process.argv[1], socket: { reconnectStrategy: 50 } }).connect();
    const close = () => (client.destroy ?? client.disconnect).call(client);`,
});

const ioRedis = (name, module, Client) => ({
  name,
  hasPrefix: true,
  // As its users do, nothing waits for the connection.
  async connect(url, options) {
    const client = new Client(url, { retryStrategy: () => 50, ...options }).on("error", () => {});
    onTestFinished(() => client.disconnect());
    return client;
  },
  isReady: (client) => client.status === "ready",
  program: `
    import { Redis } from "${module}";
    const client = new Redis(process.argv[1], { retryStrategy: () => 50, disconnectTimeout: 0 });
    const close = () => client.disconnect();`,
});

/** Each supported client. `program` is code that makes a `client` for the URL in its first argument, and `close`. */
export const CLIENTS = [
  nodeRedis("redis 6", "redis", createClient),
  nodeRedis("redis 5", "redis-5", createClient5),
  nodeRedis("redis 4", "redis-4", createClient4),
  ioRedis("ioredis 6", "ioredis", Redis),
  ioRedis("ioredis 5", "ioredis-5", Redis5),
];

/** A Redis server of this test's own, which keeps nothing when it is killed. */
export async function startRedis(...settings) {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const args = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", directory(), ...settings];
  let server;
  const start = async () => {
    server = started(REDIS_SERVER, args.map(String));
    await eventually(() => expect(server.output()).toContain("Ready to accept connections"));
  };
  await start();
  const connect = async (options) => {
    const client = createClient({ ...options, url }).on("error", () => {});
    onTestFinished(() => void (client.isOpen && client.destroy()));
    return client.connect();
  };
  return { url, connect, start, kill: () => server.kill(), signal: (name) => server.child.kill(name) };
}
