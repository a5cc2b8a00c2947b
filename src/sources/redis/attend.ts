import { type Driver, ignore } from "./driver.js";

interface Attendance {
  readonly listeners: Set<() => void>;
  readonly stop: () => void;
}

/** All the sources of one client share its listeners, of which Node.js allows ten without a warning. */
const ATTENDED = new WeakMap<object, Attendance>();

function begin(driver: Driver): Attendance {
  const { client, idleMs } = driver;
  const listeners = new Set<() => void>();
  const tell = (): void => {
    for (const listener of [...listeners]) listener();
  };
  // An error event without a listener would end the process. The next look reports the outage.
  client.on("error", ignore);
  client.on("ready", tell);
  let isWaiting = false;
  // One at a time, so that a server that has stopped answering still runs into the client's timeout.
  const ping = async (): Promise<void> => {
    if (isWaiting || driver.state() !== "ready") return;
    isWaiting = true;
    await client.ping().catch(ignore);
    isWaiting = false;
  };
  const timer = idleMs ? setInterval(ping, idleMs / 3) : undefined;
  const stop = (): void => {
    clearInterval(timer);
    client.off("error", ignore);
    client.off("ready", tell);
    ATTENDED.delete(client);
  };
  return { listeners, stop };
}

/** Keeps a client from closing as idle, and calls `ready` whenever it has reconnected, until it is stopped. */
export function attend(driver: Driver, ready: () => void): () => void {
  const attendance = ATTENDED.get(driver.client) ?? begin(driver);
  const { listeners, stop } = attendance;
  ATTENDED.set(driver.client, attendance);
  listeners.add(ready);
  return () => {
    if (listeners.delete(ready) && listeners.size === 0) stop();
  };
}
