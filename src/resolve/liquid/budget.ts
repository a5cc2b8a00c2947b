import type { Json } from "../../model/json.js";
import { LIMITS, type Limit } from "../../model/limits.js";
import { Sizes } from "../sizes.js";

/** What one render may make in all. It leaves room in a heap of 256 MB for the scratch space of one filter. */
export const RENDER_MIB = 100;

/** Roughly how many bytes V8 takes for each of these. */
export const BYTES = Object.freeze({
  character: 2,
  item: 8,
  /** A short string, or the joint between two strings. */
  piece: 32,
  /** An entry of an object, as a loop sees it. */
  pair: 72,
  group: 256,
  /** One character of an expression, once it is parsed. */
  syntax: 256,
});

export class PastLimit extends Error {
  constructor(readonly limit: Limit | "memory") {
    super(limit);
  }
}

/** The time and memory that a render and all the renders inside it share. */
export class Budget {
  readonly #deadline = performance.now() + LIMITS.liquidMs;
  readonly #sizes = new Sizes();
  #bytes = 0;

  checkTime(): void {
    if (performance.now() > this.#deadline) throw new PastLimit("liquidMs");
  }

  /** An array can hold itself doubled forty times at no cost, until something walks it. */
  checkSize(value: unknown): void {
    const limit = this.#sizes.limitFor(value as Json, 0);
    if (limit) throw new PastLimit(limit);
  }

  spend(bytes: number): void {
    this.#bytes += bytes;
    if (this.#bytes > RENDER_MIB * 2 ** 20) throw new PastLimit("memory");
  }

  refund(bytes: number): void {
    this.#bytes -= bytes;
  }
}
