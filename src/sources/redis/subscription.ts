import { inTime } from "./ask.js";
import { type Driver, ignore, type Subscriber } from "./driver.js";

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 2000;

interface Listeners {
  /** Something was announced, or may have been while the subscription was down. */
  heard(): void;
  /** The client works but the subscription doesn't. It is called once, until a subscription has succeeded. */
  refused(cause: unknown): void;
}

/** Subscribes to a key's announcements, and again whenever the subscription is lost, until it is stopped. */
export function subscribe(
  driver: Driver,
  key: string,
  pollMs: number,
  { heard, refused }: Listeners,
): () => void {
  let current: Subscriber | undefined;
  let timer: NodeJS.Timeout | undefined;
  let delay = FIRST_RETRY_MS;
  let isRefused = false;

  const stop = (): void => {
    clearTimeout(timer);
    current?.close();
    current = undefined;
  };
  const retry = (): void => {
    stop();
    timer = setTimeout(attempt, delay);
    // A refusal is likely to last, and each try costs the server a connection.
    delay = Math.min(delay * 2, Math.max(LONGEST_RETRY_MS, isRefused ? pollMs : 0));
  };
  const attempt = async (): Promise<void> => {
    const wasAway = driver.state() === "away";
    let isSubscribed = false;
    let subscriber: Subscriber | undefined;
    try {
      const own = driver.subscriber(heard, () => isSubscribed && retry());
      current = subscriber = own;
      await inTime(() => own.connect().then(() => own.subscribe(driver.prefix + key)));
      if (current !== own) return;
      isSubscribed = true;
      isRefused = false;
      delay = FIRST_RETRY_MS;
      // optifold 0.1 announced without the prefix.
      if (driver.prefix) own.subscribe(key).catch(ignore);
      heard();
    } catch (cause) {
      if (current !== subscriber) return;
      if (!isRefused && !wasAway && driver.state() === "ready") {
        isRefused = true;
        refused(cause);
      }
      retry();
    }
  };
  void attempt();
  return stop;
}
