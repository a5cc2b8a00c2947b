import { setImmediate } from "node:timers/promises";
import type { Steps } from "../model/steps.js";

const SLICE_MS = 8;

/**
 * Lets the event loop serve requests between slices of the work. A load's file calls are synchronous even so, which
 * for thousands of small files is several times faster than the thread pool.
 */
export async function runInSlices<T>(steps: Steps<T>): Promise<T> {
  for (let until = performance.now() + SLICE_MS; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < until) continue;
    await setImmediate();
    until = performance.now() + SLICE_MS;
  }
}
