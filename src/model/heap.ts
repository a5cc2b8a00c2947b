// Running out of heap aborts the process, and can't be caught. So each step whose memory grows with its
// input first asks whether there is room. Only Node.js can tell; elsewhere the answer is always yes.

import { builtIn } from "./built-in.js";

const MIB = 1024 * 1024;

/** Left free for the app, and for the error in an estimate. */
const RESERVE = 24 * MIB;

/** What V8's limit includes for new objects, where nothing can stay. */
const YOUNG_GENERATION = 48 * MIB;

/** Small needs are added up to this before the heap is looked at, so that they cost next to nothing. */
const WORTH_A_LOOK = 4 * MIB;

export const MORE_HEAP = "give Node.js a larger heap with --max-old-space-size";

let unchecked = 0;
let collectGarbage: (() => void) | undefined;

interface V8 {
  getHeapStatistics(): { heap_size_limit: number; used_heap_size: number };
  setFlagsFromString(flags: string): void;
}

function freeBytes(v8: V8): number {
  // Next.js refuses code for the edge that names members of the global `process` directly.
  const { env, execArgv } = globalThis.process;
  const { heap_size_limit: limit, used_heap_size: used } = v8.getHeapStatistics();
  // Newer versions of Node.js have a larger young generation, so the flag is the better guide.
  const flags = `${env.NODE_OPTIONS} ${execArgv.join(" ")}`;
  const flag = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]);
  const old = Math.min(limit - YOUNG_GENERATION, flag * MIB || limit);
  return old - used - Math.min(RESERVE, old / 8);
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

/** Whether the heap can take about this many more bytes. */
export function hasRoom(bytes: number): boolean {
  unchecked += bytes;
  if (unchecked < WORTH_A_LOOK) return true;
  try {
    const { v8: engine, bun, deno } = globalThis.process?.versions ?? {};
    const v8 = engine && !bun && !deno ? builtIn<V8>("v8") : undefined;
    if (v8?.getHeapStatistics().heap_size_limit && freeBytes(v8) < bytes) {
      // What is in use includes garbage, which is no reason to refuse.
      collectGarbage ??= collectorOf(v8);
      collectGarbage();
      if (freeBytes(v8) < bytes) return false;
    }
  } catch {
    // A platform that only imitates Node.js can't say.
  }
  unchecked = 0;
  return true;
}

export function pastHeap(subject: string): string {
  return `${subject} needs more memory than this process's heap has left.`;
}
