/**
 * By id, the latest answer and the request that it is for. Requests share one table, because making a table for each
 * takes longer than its decisions. A request whose answer has been displaced decides again, and gets the same answer.
 */
export class Memo<T> {
  /** By id, the serial number of the request that the answer is for. */
  readonly #askers: Float64Array;
  readonly #answers: (T | undefined)[];

  constructor(size: number) {
    this.#askers = new Float64Array(size);
    this.#answers = Array.from({ length: size });
  }

  get(asker: number, id: number): T | undefined {
    return this.#askers[id] === asker ? this.#answers[id] : undefined;
  }

  set(asker: number, id: number, answer: T): T {
    this.#askers[id] = asker;
    this.#answers[id] = answer;
    return answer;
  }
}
