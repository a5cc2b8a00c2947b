import { harmlessly } from "../../model/error.js";
import { type Address, addressOf, type Commands, type Driver, type Emitter } from "./driver.js";

interface Closable {
  readonly isOpen: boolean;
  destroy?(): unknown;
  /** What version 4 has in place of `destroy`. */
  disconnect?(): unknown;
}

/** What is used of a client from the `redis` package. */
export interface NodeRedisClient extends Commands<unknown>, Closable {
  readonly isReady: boolean;
  readonly options?: object | undefined;
  duplicate(overrides?: object): Emitter &
    Closable & {
      connect(): Promise<unknown>;
      subscribe(channel: string, listener: () => void): Promise<unknown>;
    };
}

interface Options {
  readonly keyPrefix?: unknown;
  readonly clientSideCache?: unknown;
  readonly database?: number;
  /** The client fills it in from its `url`, as it does `database`. */
  readonly socket?: Address & { readonly socketTimeout?: number };
}

export function closeNodeRedis(client: Closable): void {
  if (client.isOpen) void harmlessly(() => (client.destroy ?? client.disconnect)?.call(client));
}

export function nodeRedisDriver(client: NodeRedisClient): Driver {
  const { keyPrefix, clientSideCache, socket, database }: Options = client.options ?? {};
  const prefix = String(keyPrefix ?? "");
  const raw = client as unknown as { sendCommand(words: string[]): Promise<unknown> };
  return {
    client,
    address: addressOf(socket ?? {}, database),
    prefix,
    idleMs: socket?.socketTimeout,
    state: () => (client.isReady ? "ready" : client.isOpen ? "away" : "closed"),
    // An announcement can outrun the news that the cached value is old. A raw command isn't cached.
    get: (key) => (clientSideCache ? raw.sendCommand(["GET", prefix + key]) : client.get(key)),
    store: (key, text, channel, message) => client.multi().set(key, text).publish(channel, message).exec(),
    announce: (channel, message) => client.publish(channel, message),
    subscriber(heard, lost) {
      const copy = client.duplicate({
        // A subscriber is idle by nature.
        socket: { ...socket, socketTimeout: undefined, reconnectStrategy: false },
        clientSideCache: undefined,
      });
      let isOpening = false;
      let isClosed = false;
      const opened = (): void => {
        isOpening = false;
        if (isClosed) closeNodeRedis(copy);
      };
      // Version 4 leaves a rejection unhandled if it is closed before its handshake has begun.
      copy.on("connect", () => setTimeout(opened));
      copy.on("error", () => isClosed || lost());
      return {
        connect() {
          isOpening = true;
          return copy.connect().finally(opened);
        },
        subscribe: (channel) => copy.subscribe(channel, heard),
        close() {
          isClosed = true;
          // A socket that is still being opened would outlive destroy(), and then be out of reach.
          if (!isOpening) closeNodeRedis(copy);
        },
      };
    },
  };
}
