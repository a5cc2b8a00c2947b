// Running out of heap aborts the process, and can't be caught. So each step whose memory grows with its
// input first asks whether there is room. Only Node.js can tell; elsewhere the answer is always yes.

import { builtIn } from "./built-in.js";
import { allowRunOfCollections, collectGarbage, startFlags, type V8 } from "./collector.js";

const MIB = 1024 * 1024;

/** Left free for the app, and for the error in an estimate. */
const RESERVE = 24 * MIB;

/** What V8's limit includes for new objects, where nothing can stay. */
const YOUNG_GENERATION = 48 * MIB;

/** The share of the heap from which V8 counts a collection as futile. */
const CROWDED = 0.8;

/** Small needs are added up to this before the heap is looked at, so that they cost next to nothing. */
const WORTH_A_LOOK = 4 * MIB;

export const MORE_HEAP = "give Node.js a larger heap with --max-old-space-size";

let unchecked = 0;

/** The most bytes that can stay on the heap, or 0 if the platform doesn't say. */
function capacityOf(v8: V8): number {
  const limit = v8.getHeapStatistics().heap_size_limit;
  // Newer versions of Node.js have a larger young generation, so the flag is the better guide.
  const flag = Number([...startFlags().matchAll(/--max-old-space-size=(\d+)/g)].at(-1)?.[1]);
  return limit && Math.min(limit - YOUNG_GENERATION, flag * MIB || limit);
}

function fits(v8: V8, bytes: number): boolean {
  const capacity = capacityOf(v8);
  if (!capacity) return true;
  const ceiling = capacity - Math.min(RESERVE, capacity / 8);
  const needed = (): number => v8.getHeapStatistics().used_heap_size + bytes;
  if (needed() > capacity * CROWDED) allowRunOfCollections(v8);
  if (needed() <= ceiling) return true;
  // What is in use includes garbage, which is no reason to refuse.
  collectGarbage(v8);
  return needed() <= ceiling;
}

/** Whether the heap can take about this many more bytes. */
export function hasRoom(bytes: number): boolean {
  unchecked += bytes;
  if (unchecked < WORTH_A_LOOK) return true;
  try {
    const { v8: engine, bun, deno } = globalThis.process?.versions ?? {};
    const v8 = engine && !bun && !deno ? builtIn<V8>("v8") : undefined;
    if (v8 && !fits(v8, bytes)) return false;
  } catch {
    // A platform that only imitates Node.js can't say.
  }
  unchecked = 0;
  return true;
}

export function pastHeap(subject: string): string {
  return `${subject} needs more memory than this process's heap has left.`;
}
