import { readdirSync, readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { loadProvider } from "optifold";
import { httpSource } from "optifold/http";
import { redisSource } from "optifold/redis";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { bundleOf } from "../support/bundles.js";
import { directory, ROOT } from "../support/files.js";
import { serving, startHost } from "../support/http.js";
import { CLIENTS, REDIS_SERVER, started, startRedis } from "../support/redis.js";
import { eventually, observed } from "../support/reloads.js";

const texts = new Map();
function at(n) {
  if (!texts.has(n))
    texts.set(n, JSON.stringify(bundleOf(directory({ "_defaults.json": { options: { n } } }))));
  return texts.get(n);
}

/** Each gives a server that can hold a text, a source for it, and code that makes the same `source`. */
const SERVERS = {
  async HTTP() {
    const host = await startHost();
    return {
      stop: host.stop,
      start: host.start,
      hold: (text) => Object.assign(host, { handler: serving(text) }),
      source: () => httpSource({ url: `${host.url}?key=hunter2`, pollMs: 20 }),
      program: `
        import { httpSource } from "optifold/http";
        const source = httpSource({ url: "${host.url}?key=hunter2" });
        const release = () => {};`,
    };
  },
  async Redis() {
    const redis = await startRedis("--requirepass", "hunter2");
    const url = redis.url.replace("//", "//:hunter2@");
    const client = await CLIENTS[0].connect(url);
    return {
      stop: redis.kill,
      start: () => redis.start().then(() => eventually(() => expect(client.isReady).toBe(true))),
      hold: (text) => client.set("features", text),
      source: () => redisSource({ client, key: "features", pollMs: 20 }),
      program: `
        import { redisSource } from "optifold/redis";
        import { createClient } from "redis";
        const client = await createClient({ url: "${url}" }).connect();
        const source = redisSource({ client, key: "features" });
        const release = () => client.unref();`,
    };
  },
};

function run(program, ...args) {
  const code = `import { loadProvider } from "optifold"; ${program}`;
  return started(process.execPath, ["--input-type=module", "-e", code, ...args], { cwd: ROOT });
}

describe.each(REDIS_SERVER ? ["HTTP", "Redis"] : ["HTTP"])("with a real %s server", (kind) => {
  async function withCopy() {
    const server = await SERVERS[kind]();
    const root = directory();
    const settings = { lastGood: join(root, "copy.json"), schemas: { n: z.number() } };
    await server.hold(at(1));
    await (await loadProvider(server.source(), settings)).close();
    return { server, root, settings, copy: () => readFileSync(settings.lastGood, "utf8") };
  }

  test.each([true, false])("down at start and back later, with watch: %s", async (watch) => {
    const { server, settings, copy } = await withCopy();
    await server.stop();
    const { provider, errors } = await observed(server.source(), { ...settings, watch });
    expect(provider.getOptions("n", [])).toBe(1);
    expect(provider.warnings[0].message).toMatch(/The copy is \d+ seconds? old/);
    await eventually(() => expect(errors[0].message).toContain("can't be read"));

    await server.start();
    await server.hold(at(2));
    await eventually(() => expect([provider.getOptions("n", []), provider.warnings]).toEqual([2, []]));
    await provider.close();
    expect(copy()).toContain(provider.revision);
    expect([copy(), server.source().id, ...errors].join()).not.toContain("hunter2");
  });

  test.each([
    ["cut short", () => at(2).slice(0, -5), "doesn't hold valid JSON"],
    ["edited", () => at(2).replace('"n":2', '"n":3'), "doesn't match its revision"],
    ["refused by a schema", () => at("two"), "expected number"],
  ])("a bundle that is %s is neither served nor stored", async (_, text, message) => {
    const { server, settings, copy } = await withCopy();
    const running = await observed(server.source(), { ...settings, watch: true });
    const before = copy();
    await server.hold(text());
    const starting = await observed(server.source(), settings);
    for (const { provider, errors } of [running, starting]) {
      await eventually(() => expect(errors[0].message).toContain(message));
      await provider.close();
      expect([provider.getOptions("n", []), provider.warnings.length, copy()]).toEqual([1, 1, before]);
    }
  });

  test("the tries keep no process alive", async () => {
    const { server, settings } = await withCopy();
    await server.hold("damaged");
    const { exit, output } = run(
      `${server.program}
      const provider = await loadProvider(source, { lastGood: process.argv[1] });
      release();
      console.log(provider.getOptions("n", []));`,
      settings.lastGood,
    );
    expect([await exit, output()]).toEqual([[0, null], "1\n"]);
  });

  test("a process that is killed while it writes leaves a whole copy", async () => {
    const { server, root, settings } = await withCopy();
    const large = directory({ "_defaults.json": { options: { n: 2, padding: "x".repeat(2 ** 22) } } });
    await server.hold(JSON.stringify(bundleOf(large)));
    // A draft that is left behind shows that the kill came before the write had ended.
    for (let tries = 0; readdirSync(root).length === 1; tries++) {
      expect(tries).toBeLessThan(20);
      const program = `${server.program} await loadProvider(source, { lastGood: process.argv[1] }); release();`;
      const { exit, kill } = run(program, settings.lastGood);
      const watcher = watch(root, kill);
      onTestFinished(() => watcher.close());
      await exit;
    }
    await server.stop();
    const { provider } = await observed(server.source(), settings);
    expect(provider.warnings[0].message).toContain("last good copy is serving");
    expect([1, 2]).toContain(provider.getOptions("n", []));
  });
});

test.skipIf(!REDIS_SERVER)(
  "every Redis client gives a source the id of its server, database and key",
  async () => {
    const redis = await startRedis("--requirepass", "hunter2");
    for (const { connect, name } of CLIENTS) {
      const client = await connect(`${redis.url.replace("//", "//default:hunter2@")}/3`);
      expect(redisSource({ client, key: "features" }).id, name).toBe(`${redis.url}/3/features`);
    }
  },
);
