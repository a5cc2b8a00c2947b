const PAGE_BITS = 4;
const PAGE_SIZE = 1 << PAGE_BITS;

/**
 * Answers by dense id, for one request. A Map takes longer than the decisions that it would hold, and one array
 * would make each request pay for every flag, so this has pages that are made as they are needed.
 */
export class Memo<T> {
  readonly #pages: (T[] | undefined)[];

  constructor(size: number) {
    this.#pages = new Array((size >> PAGE_BITS) + 1);
  }

  get(id: number): T | undefined {
    return this.#pages[id >> PAGE_BITS]?.[id & (PAGE_SIZE - 1)];
  }

  set(id: number, answer: T): void {
    let page = this.#pages[id >> PAGE_BITS];
    if (page === undefined) {
      page = new Array<T>(PAGE_SIZE);
      this.#pages[id >> PAGE_BITS] = page;
    }
    page[id & (PAGE_SIZE - 1)] = answer;
  }
}
