// V8's garbage collector, which Node.js lets a program steer only through flags.

import { builtIn } from "./built-in.js";

export type V8 = Pick<typeof import("v8"), "getHeapStatistics" | "setFlagsFromString">;

const STORM_CHECK = "detect-ineffective-gcs-near-heap-limit";

/** Long enough for V8 to see that the collections have stopped. */
const CALM_MS = 10_000;

let collect: (() => void) | undefined;
let calm: ReturnType<typeof setTimeout> | undefined;

/** The flags that the process was started with. */
export function startFlags(): string {
  // Next.js refuses code for the edge that names members of the global `process` directly.
  const { env, execArgv } = globalThis.process;
  return `${env.NODE_OPTIONS} ${execArgv.join(" ")}`.replaceAll("_", "-");
}

/** Node.js offers its collector only to contexts that are made while a flag is set. */
function collectorOf(v8: V8): () => void {
  if (globalThis.gc) return globalThis.gc;
  v8.setFlagsFromString("--expose-gc");
  try {
    return builtIn<typeof import("vm")>("vm")?.runInNewContext("gc");
  } finally {
    v8.setFlagsFromString("--no-expose-gc");
  }
}

export function collectGarbage(v8: V8): void {
  collect ??= collectorOf(v8);
  collect();
}

/**
 * V8 aborts a process, with heap to spare, after four collections in quick succession that leave the heap
 * crowded. Reading or refusing something large causes such a run, so that check is held off until it is over.
 */
export function allowRunOfCollections(v8: V8): void {
  if (startFlags().includes(STORM_CHECK)) return;
  v8.setFlagsFromString(`--no-${STORM_CHECK}`);
  clearTimeout(calm);
  calm = setTimeout(() => v8.setFlagsFromString(`--${STORM_CHECK}`), CALM_MS);
  calm.unref?.();
}
