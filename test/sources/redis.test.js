import { loadProvider } from "optifold";
import { publish, redisSource } from "optifold/redis";
import { createClient, RESP_TYPES } from "redis";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { bundleOf } from "../support/bundles.js";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, ROOT } from "../support/files.js";
import { freePort, REDIS_SERVER, started, startRedis } from "../support/redis.js";
import { eventually, observed } from "../support/reloads.js";

const key = "features";
const n = (provider) => provider.getOptions("n", []);
const NEVER = 2 ** 30;

/** A service that says what it serves whenever it is asked, and shuts down when its input ends. */
const SERVICE = `
  import { loadProvider } from "optifold";
  import { redisSource } from "optifold/redis";
  import { createClient } from "redis";

  const [url, pollMs] = process.argv.slice(1);
  const client = await createClient({ url, socket: { reconnectStrategy: 50 } }).connect();
  const source = redisSource({ client, key: "${key}", pollMs: Number(pollMs) });
  const provider = await loadProvider(source, { watch: true });
  let error = "";
  provider.on("reloadError", ({ message }) => { error = message; });
  for await (const _ of process.stdin)
    console.log(JSON.stringify({ revision: provider.revision, n: provider.getOptions("n", []), error }));
  await provider.close();
  client.destroy();
`;

function startService(url, pollMs) {
  const service = started(process.execPath, ["--input-type=module", "-e", SERVICE, url, String(pollMs)], {
    cwd: ROOT,
  });
  const reports = (state) => {
    const earlier = service.output().length;
    return eventually(() => {
      service.child.stdin.write("?");
      expect(JSON.parse(service.output().slice(earlier).split("\n").at(-2))).toMatchObject(state);
    });
  };
  const stop = async () => {
    service.child.stdin.end();
    expect(await service.exit, service.output()).toEqual([0, null]);
  };
  return { reports, stop };
}

test("a client that isn't connected, and wrong options, are clear errors", async () => {
  const client = createClient({ url: `redis://127.0.0.1:${await freePort()}` });
  expect((await rejectionOf(loadProvider(redisSource({ client, key })))).problems).toEqual([
    {
      message: `The Redis key "features" can't be read: the client isn't connected.`,
      hint: "Check that Redis is up, and await client.connect() first.",
    },
  ]);
  for (const options of [undefined, { client }, { client: {}, key }, { client, key, pollMs: 0 }]) {
    expect(errorOf(() => redisSource(options)).code).toBe("INVALID_SETTINGS");
  }
});

describe.skipIf(!REDIS_SERVER)("on a real server", () => {
  const bundles = [];
  const bundle = (value) => {
    bundles[value] ??= bundleOf(directory({ "_defaults.json": { options: { n: value } } }));
    return bundles[value];
  };
  const serving = (value) => ({ revision: bundle(value).revision, n: value });

  async function published() {
    const redis = await startRedis();
    const client = await redis.connect({ socket: { reconnectStrategy: 50 } });
    await publish({ client, key }, bundle(1));
    return { redis, client };
  }
  const subscribed = (client, count) =>
    eventually(async () => expect(await client.pubSubNumSub(key)).toMatchObject({ [key]: count }));

  test("three processes follow a publish, outlive Redis, catch up and refuse a corrupt bundle", async () => {
    const { redis, client } = await published();
    const services = [1, 2, 3].map(() => startService(redis.url, 200));
    const all = (state) => Promise.all(services.map(({ reports }) => reports(state)));
    await all(serving(1));
    await publish({ client, key }, bundle(2));
    await all({ ...serving(2), error: "" });

    await redis.kill();
    await all({ ...serving(2), error: expect.stringContaining("can't be read") });
    await redis.start();
    await all({ ...serving(2), error: expect.stringContaining("holds no bundle") });
    await eventually(() => publish({ client, key }, bundle(3)));
    await all(serving(3));

    await client.set(key, JSON.stringify(bundle(1)).replace('"n":1', '"n":9'));
    await all({ ...serving(3), error: expect.stringContaining("The bundle is damaged") });
    await publish({ client, key }, bundle(1));
    await all(serving(1));

    await services[0].stop();
    await redis.kill();
    await services[1].reports({ error: expect.stringContaining("can't be read") });
    await Promise.all(services.slice(1).map(({ stop }) => stop()));
  });

  test("a process that closes at once ends", async () => {
    const { redis } = await published();
    await startService(redis.url, NEVER).stop();
  });

  test("pub/sub alone carries a publish, also after Redis has been away", async () => {
    const { redis, client } = await published();
    const listeners = client.listenerCount("error");
    const { provider, reloads } = await observed(redisSource({ client, key, pollMs: NEVER }), {
      watch: true,
    });
    for (const value of [2, 3]) {
      await subscribed(client, 1);
      await eventually(() => expect(client.isReady).toBe(true));
      await publish({ client, key }, bundle(value));
      await eventually(() => expect(n(provider)).toBe(value));
      if (value === 2) await redis.kill().then(redis.start);
    }
    await provider.close();
    await subscribed(client, 0);
    expect([reloads.length, client.isReady, client.listenerCount("error")]).toEqual([2, true, listeners]);
  });

  test("the poll finds an unannounced bundle, for each provider of one source", async () => {
    const { client } = await published();
    const source = redisSource({ client, key, pollMs: 20 });
    const fleet = [await observed(source, { watch: true }), await observed(source, { watch: true })];
    await subscribed(client, 2);
    await client.set(key, JSON.stringify(bundle(2)));
    await eventually(() => expect(fleet.map(({ provider }) => n(provider))).toEqual([2, 2]));
  });

  test("a user who may not subscribe follows by the poll, and may not publish", async () => {
    const { redis, client } = await published();
    await client.aclSetUser("reader", ["on", ">word", `~${key}`, "resetchannels", "+@all", "-set"]);
    const reader = await redis.connect({ username: "reader", password: "word" });
    const { provider } = await observed(redisSource({ client: reader, key, pollMs: 20 }), { watch: true });
    await publish({ client, key }, bundle(2));
    await eventually(() => expect(n(provider)).toBe(2));
    const { message } = await rejectionOf(publish({ client: reader, key }, bundle(1)));
    expect(message).toMatch(/NOPERM.*what this user may do/s);
  });

  test("a reload whose own read fails is tried again", async () => {
    const { client } = await published();
    const source = redisSource({ client, key, pollMs: 20 });
    let faults = 0;
    const load = () => {
      if (faults-- > 0) vi.spyOn(client, "get").mockRejectedValueOnce(new Error("busy"));
      return source.load();
    };
    const { provider, errors } = await observed({ load, watch: source.watch }, { watch: true });
    const next = JSON.stringify(bundle(2));
    faults = 3;
    await client.set(key, next);
    await eventually(() => expect(n(provider)).toBe(2));
    expect(errors).toMatchObject([{ message: expect.stringContaining("busy") }]);
  });

  test("what can't be read at start is a clear error, and leaves no subscriber", async () => {
    const { client } = await published();
    await client.mSet({ cut: '{"format":1,', other: '{"defaults":{"n":1}}', newer: '{"format":3}' });
    await client.lPush("list", "item");
    const faults = {
      absent: /"absent" holds no bundle.*optifold publish/s,
      cut: /damaged.*"cut" doesn't hold valid JSON/,
      other: /damaged.*"other" holds something else/,
      newer: /has format 3/,
      list: /"list" can't be read: WRONGTYPE.*Check the key's name/s,
    };
    for (const [key, fault] of Object.entries(faults)) {
      const error = await rejectionOf(loadProvider(redisSource({ client, key }), { watch: true }));
      expect(error).toMatchObject({ code: "INVALID_FEATURES", message: expect.stringMatching(fault) });
    }
    await eventually(async () => expect(await client.clientList()).toHaveLength(1));
  });

  test("a server that stops answering fails the start instead of hanging it", async () => {
    const { redis, client } = await published();
    redis.signal("SIGSTOP");
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => vi.useRealTimers());
    const rejection = rejectionOf(loadProvider(redisSource({ client, key })));
    await vi.advanceTimersByTimeAsync(5000);
    expect((await rejection).message).toContain("no answer came in 5 s");
  });

  test("a client that reads buffers works too", async () => {
    const { client } = await published();
    const buffers = client.withTypeMapping({ [RESP_TYPES.BLOB_STRING]: Buffer });
    expect(n(await loadProvider(redisSource({ client: buffers, key })))).toBe(1);
  });

  test("publish() announces the revision, and writes nothing but a sound bundle", async () => {
    const { redis, client } = await published();
    const heard = [];
    await (await redis.connect()).subscribe(key, (message) => heard.push(message));
    const codeFor = async (content) => (await rejectionOf(publish({ client, key }, content))).code;
    expect(await codeFor({ ...bundle(2), revision: "0" })).toBe("INVALID_FEATURES");
    expect(await codeFor(JSON.stringify(bundle(2)))).toBe("INVALID_SETTINGS");
    expect(await codeFor({ defaults: { n: 2 } })).toBe("INVALID_SETTINGS");
    expect(JSON.parse(await client.get(key))).toEqual(bundle(1));
    await publish({ client, key }, bundle(2));
    await eventually(() => expect(heard).toEqual([bundle(2).revision]));
  });
});
