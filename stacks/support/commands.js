import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";

const HOST = "127.0.0.1";
const ENV = {
  ...process.env,
  // The stacks must work with no flag, so none may come in from outside.
  NODE_OPTIONS: "",
  NODE_PATH: "",
  NO_COLOR: "1",
  // The tools may talk to the package registry and to nobody else.
  DENO_NO_UPDATE_CHECK: "1",
  DO_NOT_TRACK: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  npm_config_update_notifier: "false",
};

/** Gives what a command printed. If the command fails, the error holds that. */
export function run(command, args, { cwd }) {
  const options = { cwd, env: ENV, timeout: 1_200_000, maxBuffer: 2 ** 26 };
  return new Promise((resolve, reject) => {
    execFile(command, args, options, (error, stdout, stderr) => {
      if (error) reject(new Error(`${error.message}\n${stdout}`.trim()));
      else resolve({ stdout, stderr });
    });
  });
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a Node.js server on loopback, and gives `use` a `fetch` for its paths. */
export async function withServer(script, { cwd }, use) {
  const port = await freePort();
  const server = spawn(process.execPath, [script], { cwd, env: { ...ENV, PORT: port, HOSTNAME: HOST } });
  const closed = once(server, "close");
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (log += text));
  const get = (path, headers, init) =>
    fetch(`http://${HOST}:${port}${path}`, {
      ...init,
      headers,
      redirect: "manual",
      signal: AbortSignal.timeout(30_000),
    });
  try {
    const deadline = Date.now() + 60_000;
    while (!(await get("/").catch(() => undefined))) {
      if (server.exitCode !== null || Date.now() > deadline) throw new Error("The server didn't start.");
      await setTimeout(200);
    }
    await use(get);
  } catch (error) {
    throw new Error(`${error.message}\n${log}`, { cause: error });
  } finally {
    server.kill("SIGKILL");
    await closed;
  }
}
