import { Cluster } from "ioredis";
import { loadProvider } from "optifold";
import { publish, redisSource } from "optifold/redis";
import { createClient, createClientPool, createCluster, RESP_TYPES } from "redis";
import { createClient as createClient4, createCluster as createCluster4 } from "redis-4";
import { createCluster as createCluster5 } from "redis-5";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { bundleOf } from "../support/bundles.js";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, ROOT } from "../support/files.js";
import { CLIENTS, freePort, REDIS_SERVER, started, startRedis } from "../support/redis.js";
import { eventually, observed } from "../support/reloads.js";

const key = "features";
const n = (provider) => provider.getOptions("n", []);
const NEVER = 2 ** 30;

/** A service that says what it serves whenever it is asked, and shuts down when its input ends. */
const serviceWith = ({ program }) => `
  import { loadProvider } from "optifold";
  import { redisSource } from "optifold/redis";
  ${program}

  const pollMs = process.argv[2];
  const source = redisSource({ client, key: "${key}", pollMs: Number(pollMs) });
  const provider = await loadProvider(source, { watch: true });
  let error = "";
  provider.on("reloadError", ({ message }) => { error = message; });
  for await (const _ of process.stdin)
    console.log(JSON.stringify({ revision: provider.revision, n: provider.getOptions("n", []), error }));
  await provider.close();
  await close();
`;

function startService(kind, url, pollMs) {
  const service = started(
    process.execPath,
    ["--input-type=module", "-e", serviceWith(kind), url, String(pollMs)],
    {
      cwd: ROOT,
    },
  );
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

test("a cluster, a pool and a legacy client are refused, with the reason", async () => {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const clusters = [
    ...[createCluster, createCluster5, createCluster4].map((create) => create({ rootNodes: [{ url }] })),
    new Cluster([{ host: "127.0.0.1", port }], { lazyConnect: true }),
  ];
  const others = [createClientPool({ url }), createClient4({ url, legacyMode: true }), Promise.resolve()];
  for (const client of [...clusters, ...others]) {
    const reason = clusters.includes(client) ? "doesn't support Redis Cluster" : "kind that isn't supported";
    const refusal = { code: "INVALID_SETTINGS", message: expect.stringContaining(reason) };
    expect(errorOf(() => redisSource({ client, key }))).toMatchObject(refusal);
    expect(await rejectionOf(publish({ client, key }, {}))).toMatchObject(refusal);
  }
});

const bundles = [];
const bundle = (value) => {
  bundles[value] ??= bundleOf(directory({ "_defaults.json": { options: { n: value } } }));
  return bundles[value];
};
const serving = (value) => ({ revision: bundle(value).revision, n: value });

describe.skipIf(!REDIS_SERVER).each(CLIENTS)("$name on a real server", (kind) => {
  // redis 4 doesn't pass on why a transaction was refused.
  const refusal = (fault) => (kind.name === "redis 4" ? /EXECABORT.*may write.*full, a replica/s : fault);

  async function published(options) {
    const redis = await startRedis();
    const client = await kind.connect(redis.url, options);
    const admin = await redis.connect({ socket: { reconnectStrategy: 50 } });
    await publish({ client, key }, bundle(1));
    return { redis, client, admin };
  }
  const subscribed = (client, count) =>
    eventually(async () => expect(await client.pubSubNumSub(key)).toMatchObject({ [key]: count }));

  // It is the slowest test, so only the newest version of each package runs it.
  test.runIf(kind.name.endsWith(" 6"))(
    "three processes follow a publish, outlive Redis, catch up and refuse a corrupt bundle",
    async () => {
      const { redis, client } = await published();
      const services = [1, 2, 3].map(() => startService(kind, redis.url, 200));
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
    },
  );

  test("a process that closes at once ends", async () => {
    const { redis } = await published();
    await startService(kind, redis.url, NEVER).stop();
  });

  test("pub/sub alone carries a publish, also after Redis has been away", async () => {
    const { redis, client, admin } = await published();
    const listeners = client.listenerCount("error");
    const { provider, reloads } = await observed(redisSource({ client, key, pollMs: NEVER }), {
      watch: true,
    });
    for (const value of [2, 3]) {
      await subscribed(admin, 1);
      await eventually(() => expect(kind.isReady(client)).toBe(true));
      await publish({ client, key }, bundle(value));
      await eventually(() => expect(n(provider)).toBe(value));
      if (value === 2) await redis.kill().then(redis.start);
    }
    await provider.close();
    await subscribed(admin, 0);
    expect([reloads.length, kind.isReady(client), client.listenerCount("error")]).toEqual([
      2,
      true,
      listeners,
    ]);
  });

  test("the poll finds an unannounced bundle, for each provider of one source", async () => {
    const { client, admin } = await published();
    const source = redisSource({ client, key, pollMs: 20 });
    const fleet = [await observed(source, { watch: true }), await observed(source, { watch: true })];
    await subscribed(admin, 2);
    await client.set(key, JSON.stringify(bundle(2)));
    await eventually(() => expect(fleet.map(({ provider }) => n(provider))).toEqual([2, 2]));
  });

  test("a user who may not subscribe follows by the poll, and may not publish", async () => {
    const { redis, client, admin } = await published();
    await admin.aclSetUser("reader", ["on", ">word", `~${key}`, "resetchannels", "+@all", "-set"]);
    const reader = await kind.connect(redis.url, { username: "reader", password: "word" });
    const { provider, errors } = await observed(redisSource({ client: reader, key, pollMs: 20 }), {
      watch: true,
    });
    await eventually(() => expect(errors[0].message).toMatch(/NOPERM.*Only the poll is left.*"&features"/s));
    await publish({ client, key }, bundle(2));
    await eventually(() => expect(n(provider)).toBe(2));
    const { message } = await rejectionOf(publish({ client: reader, key }, bundle(1)));
    expect(message).toMatch(refusal(/NOPERM.*what this user may do/s));
    expect(errors).toHaveLength(1);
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
    const { client, admin } = await published();
    await admin.mSet({ cut: '{"format":1,', other: '{"defaults":{"n":1}}', newer: '{"format":3}' });
    await admin.lPush("list", "item");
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
    await eventually(async () => expect(await admin.clientList()).toHaveLength(2));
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

  test.runIf(kind.name === "redis 6")("a client that reads buffers works too", async () => {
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

  const following = (client, name = key) =>
    observed(redisSource({ client, key: name, pollMs: NEVER }), { watch: true });

  test("a channel that is taken away is reported, and followed again once it is granted", async () => {
    const { redis, admin } = await published();
    await admin.aclSetUser("reader", ["on", ">word", "~*", "&*", "+@all"]);
    const { provider, errors } = await following(
      await kind.connect(redis.url, { username: "reader", password: "word" }),
    );
    await subscribed(admin, 1);
    await admin.aclSetUser("reader", "resetchannels");
    await eventually(() => expect(errors[0].message).toContain("Only the poll is left"));
    await admin.aclSetUser("reader", "&*");
    await publish({ client: admin, key }, bundle(2));
    await eventually(() => expect(n(provider)).toBe(2));
    expect(errors).toHaveLength(1);
  });

  test("a server with no room for the subscriber is reported", async () => {
    const { client, admin } = await published();
    await admin.configSet("maxclients", "2");
    const { errors } = await following(client);
    await eventually(() => expect(errors[0].message).toContain("Only the poll is left"));
  });

  test.runIf(kind.name !== "redis 4")("a socketTimeout doesn't end a quiet watch", async () => {
    const { client, admin } = await published({ socketTimeout: 900 });
    const { provider, errors } = await following(client);
    await new Promise((wake) => setTimeout(wake, 1200));
    await publish({ client: admin, key }, bundle(2));
    await eventually(() => expect([n(provider), errors]).toEqual([2, []]));
  });

  test.runIf(kind.hasPrefix)("clients with and without a keyPrefix hear each other", async () => {
    const { client, admin } = await published({ keyPrefix: "app:" });
    const whole = `app:${key}`;
    const fleet = [await following(client), await following(admin, whole)];
    const all = (value) =>
      eventually(() => expect(fleet.map(({ provider }) => n(provider))).toEqual([value, value]));
    await eventually(async () =>
      expect(await admin.pubSubNumSub([whole, key])).toMatchObject({ [whole]: 2, [key]: 1 }),
    );
    await publish({ client: admin, key: whole }, bundle(2));
    await all(2);
    await publish({ client, key }, bundle(3));
    await all(3);
  });

  test.runIf(kind.name === "redis 6")("a clientSideCache doesn't hide a change", async () => {
    const { client, admin } = await published({ RESP: 3, clientSideCache: {}, keyPrefix: "app:" });
    const { provider } = await following(client);
    await subscribed(admin, 1);
    await publish({ client: admin, key: `app:${key}` }, bundle(2));
    await eventually(() => expect(n(provider)).toBe(2));
  });

  test.runIf(kind.name.startsWith("io"))("lazyConnect needs no connect(), nor an offline queue", async () => {
    const { client } = await published({ lazyConnect: true, enableOfflineQueue: false });
    expect(n((await following(client)).provider)).toBe(1);
  });

  test("a dozen sources add one listener of each kind to their client", async () => {
    const { client, admin } = await published();
    const counts = () => ["error", "ready"].map((event) => client.listenerCount(event));
    const before = counts();
    const fleet = await Promise.all(Array.from({ length: 12 }, () => following(client)));
    await fleet.pop().provider.close();
    expect(counts()).toEqual(before.map((count) => count + 1));
    await publish({ client: admin, key }, bundle(2));
    await eventually(() => expect(fleet.map(({ provider }) => n(provider))).toEqual(Array(11).fill(2)));
    await Promise.all(fleet.map(({ provider }) => provider.close()));
    expect(counts()).toEqual(before);
  });

  test.each([
    [
      "in a cluster",
      async () => ["--cluster-enabled", "yes", "--cluster-port", await freePort()],
      /CLUSTERDOWN.*support Redis Cluster/s,
    ],
    ["a replica", async () => ["--replicaof", "127.0.0.1", await freePort()], /READONLY.*its primary/s],
    ["full", () => ["--maxmemory", 1], /OOM.*raise its maxmemory/s],
    ["short of replicas", () => ["--min-replicas-to-write", 1], /NOREPLICAS.*enough replicas/s],
  ])("publishing to a server that is %s says so", async (_, settings, fault) => {
    const client = await kind.connect((await startRedis(...(await settings()))).url);
    expect((await rejectionOf(publish({ client, key }, bundle(1)))).message).toMatch(refusal(fault));
  });
});
