import type { GlobalOptions } from "../options.js";

export interface ServeOptions extends GlobalOptions {
  readonly expose: readonly string[];
  readonly origin?: readonly string[];
  readonly experiments?: boolean;
  readonly bundle?: string;
  readonly url?: string;
  readonly redis?: string;
  readonly key?: string;
  readonly lastGood?: string;
  readonly host: string;
  readonly port: number;
}

/** From the environment, since arguments show in the list of processes. */
export interface Tokens {
  /** What clients must send. */
  readonly token: string | undefined;
  /** What is sent to `--url`. */
  readonly urlToken: string | undefined;
}
