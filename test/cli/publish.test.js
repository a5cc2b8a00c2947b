import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadProvider } from "optifold";
import { publish as publishBundle, redisSource } from "optifold/redis";
import { describe, expect, test } from "vitest";
import { bundleOf } from "../support/bundles.js";
import { rejectionOf } from "../support/errors.js";
import { directory, FEATURES, ROOT } from "../support/files.js";
import { cli, node } from "../support/processes.js";
import { freePort, REDIS_SERVER, startRedis } from "../support/redis.js";

test("a server that can't be reached is one clear line, without the password", async () => {
  const url = `redis://:hunter2@127.0.0.1:${await freePort()}`;
  const { status, stdout, stderr } = cli(["publish", "--redis", url]);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/^Redis can't be reached: connect ECONNREFUSED [\d.:]+\.\n {2}Check the URL.*\n$/);
});

test("a missing URL, or one of another kind, is wrong usage", async () => {
  expect(cli(["publish"])).toMatchObject({ status: 2, stderr: expect.stringContaining("--redis") });
  const { status, stderr } = cli(["publish", "--redis", `http://:hunter2@127.0.0.1:${await freePort()}`]);
  expect([status, stderr.split("\n")[0]]).toEqual([2, "error: --redis must be a redis:// or rediss:// URL"]);
});

describe.skipIf(!REDIS_SERVER)("on a real server", () => {
  test.each([
    [[], "optifold"],
    [["--key", "shop:features"], "shop:features"],
  ])("with %j it stores what a provider then serves", async (args, key) => {
    const redis = await startRedis();
    const { revision } = await loadProvider(FEATURES);
    const stdout = `Published revision ${revision} to the key "${key}".\n`;
    expect(cli(["publish", "--redis", redis.url, ...args])).toEqual({ status: 0, stdout, stderr: "" });
    const provider = await loadProvider(redisSource({ client: await redis.connect(), key }));
    expect(provider.revision).toBe(revision);
  });

  test("format 2 replaces format 1 only when that is asked for", async () => {
    const redis = await startRedis();
    const client = await redis.connect();
    const killed = directory({ "a.json": {}, "_rollouts/a.json": { kill: true } });
    const [old, fresh] = [bundleOf(FEATURES), bundleOf(killed)];
    const options = { client, key: "optifold" };
    const stored = async () => JSON.parse(await client.get("optifold"));
    // An empty key, a bundle of the same format, and going back need no flag.
    for (const bundle of [fresh, fresh, old]) await publishBundle(options, bundle);

    const args = ["publish", "--redis", redis.url, "--dir", killed];
    expect(cli(args)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("--upgrade") });
    expect((await rejectionOf(publishBundle(options, fresh))).message).toContain(
      "holds a bundle of format 1",
    );
    expect(await stored()).toEqual(old);

    expect(cli([...args, "--upgrade"]).status).toBe(0);
    expect(await stored()).toEqual(fresh);
    await publishBundle(options, old);
    await publishBundle({ ...options, upgrade: true }, fresh);
    expect(await stored()).toEqual(fresh);
  });

  test("the hint fits the server's refusal", async () => {
    const { url } = await startRedis("--maxmemory", 1);
    const stderrFor = (target) => cli(["publish", "--redis", target]).stderr;
    expect(stderrFor(url)).toMatch(/OOM.*raise its maxmemory/s);
    expect(stderrFor(`${url}/99`)).toContain("the number of the database");
  });

  test("ioredis serves where redis isn't installed", async () => {
    const root = directory({ "package.json": { type: "module", version: "0.0.0" } });
    for (const name of ["dist", "schema"]) cpSync(join(ROOT, name), join(root, name), { recursive: true });
    mkdirSync(join(root, "node_modules"));
    for (const name of readdirSync(join(ROOT, "node_modules")).filter((each) => each !== "redis"))
      symlinkSync(join(ROOT, "node_modules", name), join(root, "node_modules", name));
    const redis = await startRedis();
    const client = await redis.connect();
    const publishTo = (url) =>
      node([join(root, "dist/cli/main.js"), "publish", "--redis", url, "--dir", FEATURES]);
    expect(publishTo(`${redis.url}/99`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("DB index"),
    });
    expect(await client.keys("*")).toEqual([]);
    expect(publishTo(redis.url)).toMatchObject({ status: 0, stderr: "" });
    expect(JSON.parse(await client.get("optifold"))).toEqual(bundleOf(FEATURES));
  });

  test("a broken directory or a wrong password publishes nothing", async () => {
    const redis = await startRedis("--requirepass", "right");
    const publish = (password, ...args) =>
      cli(["publish", "--redis", redis.url.replace("//", `//:${password}@`), ...args]);
    const broken = publish("right", "--dir", directory({ "a.json": "{" }));
    expect(broken).toMatchObject({ status: 1, stderr: expect.stringContaining("a.json:1:") });
    const denied = publish("hunter2");
    expect(denied).toMatchObject({ status: 1, stderr: expect.stringContaining("WRONGPASS") });
    expect(denied.stderr).not.toContain("hunter2");
    expect(await (await redis.connect({ password: "right" })).keys("*")).toEqual([]);
  });
});
