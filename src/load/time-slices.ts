import { setImmediate } from "node:timers/promises";

/**
 * Work that yields wherever it may be paused, so that one loader serves both callers. Its file calls are
 * synchronous either way, which for thousands of small files is several times faster than the thread pool.
 */
export type Steps<T> = Generator<void, T, void>;

const SLICE_MS = 8;

export function runAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Lets the event loop serve requests between slices of the work. */
export async function runInSlices<T>(steps: Steps<T>): Promise<T> {
  for (let until = performance.now() + SLICE_MS; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < until) continue;
    await setImmediate();
    until = performance.now() + SLICE_MS;
  }
}
