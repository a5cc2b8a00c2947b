import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { project } from "../support/project.js";
import { freePort, REDIS_SERVER, startRedis } from "../support/redis.js";
import { saveByRename } from "../support/reloads.js";
import { serving } from "../support/serve.js";

const withLimit = (limit) => ({ "_defaults.yaml": `options: { limit: ${limit} }` });
const LIMIT = ["--expose", "limit"];

test("--bundle follows its file, and outlasts a damaged one", async () => {
  const { root, run, edit } = project(withLimit(1));
  run("bundle", "--output", "bundle.json");
  const { serves, logs, stop } = await serving(root, [...LIMIT, "--bundle", "bundle.json"]);
  saveByRename(root, "bundle.json", "{");
  await logs("bundle.json doesn't hold valid JSON");
  await serves("limit", 1);
  edit(withLimit(2));
  run("bundle", "--output", "bundle.json");
  await serves("limit", 2);
  expect(await stop()).toEqual([0, null]);
});

test("a bundle's placeholders are filled from its options, and never from the environment", async () => {
  const { root, run } = project({
    ".optify/config.json": { placeholders: true },
    "_defaults.json": { options: { name: "Ada", shop: { title: "Hi ${name}", key: "${SHOP_KEY?none}" } } },
  });
  run("bundle", "--output", "bundle.json");
  const { ask } = await serving(root, ["--expose", "shop", "--bundle", "bundle.json"], {
    SHOP_KEY: "s3cret",
  });
  expect((await (await ask("")).json()).flags).toEqual([
    { key: "shop.title", value: "Hi Ada", reason: "STATIC" },
  ]);
});

test("--url sends its token, and --last-good stands in while the host fails", async () => {
  const { root, run } = project(withLimit(1));
  const bundle = run("bundle").stdout;
  let token = "Bearer s3cret";
  const host = createServer(({ headers }, response) =>
    headers.authorization === token ? response.end(bundle) : response.writeHead(503).end(),
  ).listen(0, "127.0.0.1");
  onTestFinished(() => host.close().closeAllConnections());
  await once(host, "listening");
  const args = [...LIMIT, "--url", `http://127.0.0.1:${host.address().port}/b.json`, "--last-good", "copy"];
  const first = await serving(root, args, { OPTIFOLD_URL_TOKEN: "s3cret" });
  await first.serves("limit", 1);
  expect(await first.stop()).toEqual([0, null]);
  token = "none";
  const second = await serving(root, args, { OPTIFOLD_URL_TOKEN: "s3cret" });
  await second.serves("limit", 1);
  await second.logs("503");
  expect(second.written.stderr).toMatch(
    /The source can't be loaded\. Serving revision \w+ from the last good copy/,
  );
  token = "Bearer s3cret";
  await second.logs("The source works again.");
  expect(second.output()).not.toMatch(/s3cret|reloadError|A reload failed/);
  expect(second.output().match(/The copy is .* old/g)).toHaveLength(1);
});

test("--last-good never replaces the bundle that it is a copy of", async () => {
  const { root, run } = project(withLimit(1));
  run("bundle", "--output", "b.json");
  const before = readFileSync(join(root, "b.json"), "utf8");
  const { serves, logs, stop } = await serving(root, [
    ...LIMIT,
    "--bundle",
    "b.json",
    "--last-good",
    "b.json",
  ]);
  await logs("b.json: warning: The last good copy can't be written (this file holds something else");
  await serves("limit", 1);
  await stop();
  expect(readFileSync(join(root, "b.json"), "utf8")).toBe(before);
});

test("a copy that can't be written after a reload is logged", async () => {
  const { root, run, edit } = project(withLimit(1));
  run("bundle", "--output", "b.json");
  const { logs } = await serving(root, [...LIMIT, "--bundle", "b.json", "--last-good", "copy"]);
  saveByRename(root, "copy", "my notes");
  edit(withLimit(2));
  run("bundle", "--output", "b.json");
  await logs("copy: warning: The last good copy can't be written");
});

describe.skipIf(!REDIS_SERVER)("--redis", () => {
  test("follows what is published, and starts from --last-good while Redis is down", async () => {
    const redis = await startRedis();
    const { root, run, edit } = project();
    const where = ["--redis", redis.url, "--key", "flags"];
    const publish = (limit) => {
      edit(withLimit(limit));
      expect(run("publish", ...where).status).toBe(0);
    };
    const args = [...LIMIT, ...where, "--last-good", "copy"];
    publish(1);
    const first = await serving(root, args);
    publish(2);
    await first.serves("limit", 2);
    await redis.kill();
    expect(await first.stop()).toEqual([0, null]);
    expect(existsSync(join(root, "copy"))).toBe(true);

    const second = await serving(root, args);
    await second.serves("limit", 2);
    await second.logs("Redis can't be reached");
    await redis.start();
    publish(3);
    await second.serves("limit", 3);
    expect(await second.stop()).toEqual([0, null]);
  });

  test.each([[[]], [["--last-good", "absent"]]])("with no Redis and no copy it exits: %j", async (args) => {
    const url = `redis://:s3cret@127.0.0.1:${await freePort()}`;
    const result = project().run("serve", "--port", "0", ...LIMIT, "--redis", url, ...args);
    expect(result).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("Redis can't be reached"),
    });
    expect(result.stderr).not.toContain("s3cret");
  });
});
