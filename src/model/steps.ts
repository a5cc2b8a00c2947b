/** Work that yields wherever it may be paused, so that the same code serves callers that can await and those that can't. */
export type Steps<T> = Generator<void, T, void>;

export function runAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** `map`, with a chance to pause after each item. */
export function* mapInSteps<From, To>(items: Iterable<From>, convert: (item: From) => To): Steps<To[]> {
  const results: To[] = [];
  for (const item of items) {
    results.push(convert(item));
    yield;
  }
  return results;
}
