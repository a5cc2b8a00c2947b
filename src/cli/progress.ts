const EVERY_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** One line on stderr that is rewritten while work goes on. Anything but a terminal gets nothing. */
export class Progress {
  #shownAt = -Infinity;

  /** `words` is called only when there is something to show. */
  show(words: () => string): void {
    if (!process.stderr.isTTY || process.env.TERM === "dumb") return;
    if (performance.now() - this.#shownAt < EVERY_MS) return;
    this.#shownAt = performance.now();
    process.stderr.write(CLEAR_LINE + words());
  }

  clear(): void {
    if (this.#shownAt > -Infinity) process.stderr.write(CLEAR_LINE);
  }
}
