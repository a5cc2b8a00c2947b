import { childOf, isList, isRecord } from "../model/json.js";
import { Append, type Layer, type Node, Replace, type Site } from "../model/layer.js";
import type { Path } from "../model/path.js";
import { recordOf, runsOf } from "./runs.js";

/** A value that one layer holds, and where in that layer. */
export interface Setting extends Site {
  readonly layer: Layer;
  readonly node: Node;
}

export interface Trace {
  /** How many keys of the path lead to something. */
  readonly depth: number;
  /** What makes the value at that depth, lowest layer first. */
  readonly live: readonly Setting[];
}

function childSetting({ layer, path, node }: Setting, key: string | number): Setting[] {
  const child = childOf<Node | undefined>(
    node instanceof Append ? node.items : isList(node) ? node : recordOf(node),
    key,
  );
  const marker = node instanceof Append ? ["$append"] : node instanceof Replace ? ["$replace"] : [];
  return child === undefined ? [] : [{ layer, path: [...path, ...marker, key], node: child }];
}

/** What each of these layers holds under a key. In an array and its appends, one layer holds an index. */
function below(settings: readonly Setting[], key: string | number): Setting[] {
  let index = Number(key);
  for (const setting of settings) {
    const items = setting.node instanceof Append ? setting.node.items : setting.node;
    if (!isList(items)) return settings.flatMap((each) => childSetting(each, key));
    if (index < items.length) return childSetting(setting, index);
    index -= items.length;
  }
  return [];
}

function roots(layers: readonly Layer[]): Setting[] {
  return layers.map((layer) => ({ layer, path: [], node: layer.options }));
}

/** Follows a path down through the layers by the rules of the fold, as far as it leads. */
export function trace(layers: readonly Layer[], path: Path): Trace {
  let live = roots(layers);
  for (const [depth, key] of path.entries()) {
    const held = below(live, key);
    const run = runsOf(held.map(({ node }) => node)).at(-1);
    if (!run) return { depth, live: depth === 0 ? [] : live };
    live = held.slice(run.start, run.end);
  }
  return { depth: path.length, live };
}

/** The last layer to set the value at a path, or else its nearest parent. */
export function setterOf(layers: readonly Layer[], path: Path): Setting | undefined {
  return trace(layers, path).live.at(-1);
}

/** Whether a layer has a value at a path, or replaces something above it. */
export function setsPath(layer: Layer, path: Path): boolean {
  const { depth, live } = trace([layer], path);
  return depth === path.length || (depth > 0 && !isRecord(live[0]?.node));
}
