/** One connection for announcements. It never reconnects by itself, so no client's settings can make it give up. */
export interface Subscriber {
  connect(): Promise<unknown>;
  subscribe(channel: string): Promise<unknown>;
  close(): void;
}

export interface Emitter {
  on(event: string, listener: () => void): unknown;
  off(event: string, listener: () => void): unknown;
}

/** What is needed of a client, whichever package made it. */
export interface Driver {
  readonly client: Emitter & { ping(): Promise<unknown> };
  /** Which server and database it is for. It holds no user or password. */
  readonly address: string;
  /** What the client puts before each key. Neither package puts it before a channel. */
  readonly prefix: string;
  /** How long the client may stay idle before it closes itself. */
  readonly idleMs: number | undefined;
  state(): "ready" | "starting" | "away" | "closed";
  get(key: string): Promise<unknown>;
  /** Sets the key and announces it, in one transaction. */
  store(key: string, text: string, channel: string, message: string): Promise<unknown>;
  announce(channel: string, message: string): Promise<unknown>;
  subscriber(heard: () => void, lost: () => void): Subscriber;
}

/** What the two packages have in common. */
export interface Commands<Replies> extends Emitter {
  get(key: string): Promise<unknown>;
  ping(): Promise<unknown>;
  publish(channel: string, message: string): Promise<unknown>;
  multi(): {
    set(
      key: string,
      value: string,
    ): { publish(channel: string, message: string): { exec(): Promise<Replies> } };
  };
}

export interface Address {
  readonly host?: string | undefined;
  readonly port?: number | string | undefined;
  readonly path?: string | null | undefined;
}

/** The same text for the same server, whichever package the client is of. */
export function addressOf({ host, port, path }: Address, database: unknown): string {
  return `${path || `${host || "localhost"}:${port || 6379}`}/${database || 0}`;
}

export function ignore(): void {}
