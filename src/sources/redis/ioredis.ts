import { type Address, addressOf, type Commands, type Driver, type Emitter, ignore } from "./driver.js";

/** What is used of a client from the `ioredis` package. */
export interface IoRedisClient extends Commands<[error: Error | null, result: unknown][] | null> {
  readonly status: string;
  readonly options: { readonly keyPrefix?: string | undefined };
  connect(): Promise<unknown>;
  duplicate(overrides?: object): Emitter & {
    connect(): Promise<unknown>;
    subscribe(channel: string): Promise<unknown>;
    disconnect(): void;
  };
}

interface Options extends Address {
  readonly db?: number;
  readonly sentinels?: unknown;
  /** What the sentinels call the primary, whose own address changes. */
  readonly name?: string;
}

export function ioRedisDriver(client: IoRedisClient): Driver {
  const options = client.options as Options;
  return {
    client,
    address: addressOf(options.sentinels ? { path: options.name } : options, options.db),
    prefix: String(client.options.keyPrefix ?? ""),
    // Its socketTimeout runs only while a command waits.
    idleMs: undefined,
    state() {
      // With lazyConnect, the first use connects.
      if (client.status === "wait") client.connect().catch(ignore);
      if (client.status === "ready") return "ready";
      if (client.status === "end") return "closed";
      return client.status.startsWith("connect") ? "starting" : "away";
    },
    get: (key) => client.get(key),
    async store(key, text, channel, message) {
      const replies = await client.multi().set(key, text).publish(channel, message).exec();
      if (!replies) throw new Error("a key that the client watches has changed");
      // A command that fails inside a transaction doesn't reject it.
      for (const [error] of replies) if (error) throw error;
    },
    announce: (channel, message) => client.publish(channel, message),
    subscriber(heard, lost) {
      const copy = client.duplicate({ lazyConnect: true, retryStrategy: null, socketTimeout: undefined });
      copy.on("error", ignore);
      copy.on("message", heard);
      copy.on("end", lost);
      let hasEnded = false;
      copy.on("close", () => {
        hasEnded = true;
      });
      return {
        connect: () => copy.connect(),
        subscribe: (channel) => copy.subscribe(channel),
        close() {
          copy.off("end", lost);
          // On a socket that has closed, disconnect() leaves a timer that holds the process for 2 s.
          if (!hasEnded) copy.disconnect();
        },
      };
    },
  };
}
