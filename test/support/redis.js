import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { createClient } from "redis";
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
