import { once } from "node:events";
import { mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { Agent, get } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import express from "express";
import { loadProvider } from "optifold";
import { featureContext } from "optifold/express";
import { z } from "zod";

const CLIENTS = 8;
const PATIENCE_MS = 30_000;

/** The files of the last revision but one stay in memory, and Node.js may hold on to a recent request. */
export const MOST_RETAINED = 5;

/** Each is a file that makes its whole version unfit to serve. */
const BREAKAGES = [
  "options: [",
  "options: 1",
  "imports: [missing]",
  "options: { second: { version: text } }",
  "options: { vetoed: true }",
];

const isBroken = (version) => version % 3 === 2;

/** Every file carries the version, so a response shows whether it mixed two. The padding makes a leak show. */
function filesOf(version) {
  const padding = Array.from({ length: 500 }, (_, index) => `item ${index} of version ${version}`);
  return {
    "_defaults.json": JSON.stringify({ options: { first: { version, padding }, vetoed: false } }),
    "a.yaml": `options: { first: { fromA: ${version} } }`,
    "b.yaml": isBroken(version)
      ? BREAKAGES[version % BREAKAGES.length]
      : `options: { second: { version: ${version} } }`,
  };
}

/** Writes a version as Kubernetes updates a ConfigMap. */
function deploy(root, version) {
  mkdirSync(join(root, `..${version}`));
  for (const [name, text] of Object.entries(filesOf(version))) {
    writeFileSync(join(root, `..${version}`, name), text);
    if (version === 0) symlinkSync(join("..data", name), join(root, name));
  }
  symlinkSync(`..${version}`, join(root, "..next"));
  renameSync(join(root, "..next"), join(root, "..data"));
  rmSync(join(root, `..${version - 1}`), { recursive: true, force: true });
}

/** The name of the next event, or "silence". */
function nextEvent(provider) {
  return new Promise((resolve) => {
    const finish = (outcome) => {
      clearTimeout(timer);
      for (const stop of stops) stop();
      resolve(outcome);
    };
    const timer = setTimeout(finish, PATIENCE_MS, "silence");
    const stops = ["reload", "reloadError"].map((event) => provider.on(event, () => finish(event)));
  });
}

async function serve(provider) {
  const app = express().use(featureContext(provider, { features: () => ["a", "b"] }));
  app.get("/", async (_, response) => {
    const first = provider.current().getOptions("first");
    await sleep(2);
    const second = provider.current().getOptions("second");
    const { revision } = provider.current();
    const isOvertaken = revision !== provider.revision;
    response.json({ versions: [first.version, first.fromA, second.version], revision, isOvertaken });
  });
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

/** Keeps a fixed number of requests in flight, and counts them until the function that it gives is called. */
function startLoad(port, revisions) {
  const agent = new Agent({ keepAlive: true });
  const counts = { requests: 0, overtaken: 0, failed: 0, mixed: 0 };
  let isRunning = true;
  const client = async () => {
    for (let latest = 0; isRunning; counts.requests++) {
      try {
        const [response] = await once(get({ host: "127.0.0.1", port, agent }), "response");
        const { versions, revision, isOvertaken } = await json(response);
        if (versions.some((each) => each < latest || revisions.get(each) !== revision)) counts.mixed++;
        if (isOvertaken) counts.overtaken++;
        latest = versions[0];
      } catch {
        counts.failed++;
      }
    }
  };
  const clients = Array.from({ length: CLIENTS }, client);
  return async () => {
    isRunning = false;
    await Promise.all(clients);
    agent.destroy();
    return counts;
  };
}

async function settledHeap() {
  setFlagsFromString("--expose-gc");
  for (let pass = 0; pass < 3; pass++) {
    await sleep(20);
    runInNewContext("gc")();
  }
  return process.memoryUsage().heapUsed;
}

/**
 * Changes a watched directory `reloads` times, every third time to something broken, under HTTP load.
 * `overtaken` counts the requests that a reload cut across, and `retained` the old revisions still in memory.
 */
export async function soak({ reloads, warmUp }) {
  const root = mkdtempSync(join(tmpdir(), "optifold-soak-"));
  deploy(root, 0);
  const provider = await loadProvider(root, {
    watch: { debounceMs: 1 },
    schemas: { second: z.object({ version: z.number() }) },
    defaults: { second: { version: -1 } },
    onBeforeReload(next) {
      if (next.getOptions("vetoed", ["b"])) throw new Error("It is marked as vetoed.");
    },
  });
  const server = await serve(provider);
  const revisions = new Map([[0, provider.revision]]);
  let version = 0;

  const run = async (count) => {
    const stopLoad = startLoad(server.address().port, revisions);
    const outcomes = { swapped: 0, refused: 0, wrong: 0 };
    const values = [];
    for (let done = 0; done < count && outcomes.wrong === 0; done++) {
      const event = nextEvent(provider);
      deploy(root, ++version);
      if ((await event) !== (isBroken(version) ? "reloadError" : "reload")) outcomes.wrong++;
      else if (isBroken(version)) outcomes.refused++;
      else {
        outcomes.swapped++;
        revisions.set(version, provider.revision);
        values.push(new WeakRef(provider.getOptions("first", []).padding));
      }
    }
    const counts = await stopLoad();
    const heap = await settledHeap();
    return {
      ...outcomes,
      ...counts,
      heap,
      retained: values.slice(0, -1).filter((each) => each.deref()).length,
    };
  };

  try {
    const before = await run(warmUp);
    const { heap, ...after } = await run(reloads);
    for (const fault of ["wrong", "failed", "mixed"]) after[fault] += before[fault];
    return { ...after, heapBefore: before.heap, heapAfter: heap };
  } finally {
    await provider.close();
    server.close().closeAllConnections();
    rmSync(root, { recursive: true });
  }
}
