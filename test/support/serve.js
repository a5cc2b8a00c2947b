import { expect } from "vitest";
import { BIN } from "./processes.js";
import { started } from "./redis.js";
import { eventually } from "./reloads.js";

/** Runs `optifold serve` on a free loopback port until the test ends. */
export async function serving(cwd, args, env) {
  const options = { cwd, env: { ...process.env, ...env } };
  const server = started(process.execPath, [BIN, "serve", "--port", "0", ...args], options);
  const written = { stdout: "", stderr: "" };
  for (const name of Object.keys(written)) {
    server.child[name].on("data", (chunk) => {
      written[name] += chunk;
    });
  }
  await eventually(() => expect(written.stdout.includes("\n") || server.child.exitCode !== null).toBe(true));
  const [, url, port] = /^Serving flags at (http:\/\/127\.0\.0\.1:(\d+))\n/.exec(written.stdout) ?? [];
  expect(url, written.stderr).toBeDefined();
  const ask = (key, context = {}) =>
    fetch(`${url}/ofrep/v1/evaluate/flags${key && `/${key}`}`, {
      method: "POST",
      body: JSON.stringify({ context }),
    });
  return {
    ...server,
    url,
    port: Number(port),
    written,
    ask,
    serves: (key, value) =>
      eventually(async () => expect((await (await ask(key)).json()).value).toEqual(value)),
    logs: (text) => eventually(() => expect(written.stderr).toMatch(text)),
    stop(signal = "SIGTERM") {
      server.child.kill(signal);
      return server.exit;
    },
  };
}
