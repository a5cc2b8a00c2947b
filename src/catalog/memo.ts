/**
 * For each dense id, the answer that the latest request to ask was given. Requests share it, because making a table
 * for each takes longer than its decisions. One whose answer has been displaced decides again, and gets the same.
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
