/** A tangle holds a long cycle for nearly every edge, and the first few say enough. */
const MOST_NODES_IN_CYCLES = 1000;

export interface GraphRules<T> {
  edgesOf(node: T): readonly T[];
  readonly mostDepth: number;
  /** Hears of a cycle, which starts and ends with the same node, and of the node whose edge closes it. */
  onCycle(cycle: readonly T[], from: T): void;
  onTooDeep(node: T): void;
}

/** Finds cycles, and chains that are too deep. It keeps its own stack, since a chain may pass through every file. */
export function checkGraph<T>(
  nodes: Iterable<T>,
  { edgesOf, mostDepth, onCycle, onTooDeep }: GraphRules<T>,
): void {
  const depths = new Map<T, number>();
  const open = new Map<T, number>();
  let spelt = 0;
  for (const start of nodes) {
    if (edgesOf(start).length === 0 || depths.has(start)) continue;
    const stack = [{ node: start, next: 0 }];
    open.set(start, 0);
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      const { node } = frame;
      const target = edgesOf(node)[frame.next++];
      if (target === undefined) {
        const depth = edgesOf(node).reduce((most, each) => Math.max(most, (depths.get(each) ?? 0) + 1), 0);
        if (depth === mostDepth + 1) onTooDeep(node);
        depths.set(node, depth);
        open.delete(node);
        stack.pop();
      } else if (open.has(target)) {
        if (spelt > MOST_NODES_IN_CYCLES) continue;
        const cycle = [...stack.slice(open.get(target)).map((each) => each.node), target];
        spelt += cycle.length;
        onCycle(cycle, node);
      } else if (!depths.has(target)) {
        open.set(target, stack.length);
        stack.push({ node: target, next: 0 });
      }
    }
  }
}
