import { fork } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

const PROBE = new URL("probe.js", import.meta.url).href;

/** Runs a server whose first line ends with its URL. It ends with this process, if it isn't stopped before. */
export async function startServer(script, args) {
  const child = fork(script, args, { execArgv: ["--expose-gc", "--import", PROBE], silent: true });
  let log = "";
  child.stderr.on("data", (chunk) => {
    log += chunk;
  });
  const fail = () => {
    throw new Error(`A server has ended:\n${log}`);
  };
  child.on("close", fail);
  const [line] = await once(createInterface(child.stdout), "line");
  const url = line.split(" ").at(-1);
  const ask = async (wanted) => {
    child.send(wanted);
    return (await once(child, "message"))[0];
  };
  return {
    url,
    port: Number(new URL(url).port),
    cpuMs: () => ask("cpuMs"),
    heapMb: () => ask("heapMb"),
    async stop() {
      child.off("close", fail).disconnect();
      await once(child, "exit");
    },
  };
}
