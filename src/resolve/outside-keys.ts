import type { Origin } from "../model/content.js";
import { childOf, isRecord, type Json, walk } from "../model/json.js";
import type { Layer, Node } from "../model/layer.js";
import type { Path } from "../model/path.js";

/** Marks the layer of an environment variable or an argument, whose content no message may quote. */
export class OutsideOrigin implements Origin {
  constructor(readonly file: string) {}
}

function isOutside({ origin }: Layer): boolean {
  return origin instanceof OutsideOrigin;
}

function keysIn(root: Node | undefined): Set<string> {
  const keys = new Set<string>();
  walk(root, (node) => {
    if (isRecord(node)) for (const key of Object.keys(node)) keys.add(key);
  });
  return keys;
}

/** The keys that only the JSON of a variable or an argument has. They are as secret as its values. */
export class OutsideKeys {
  readonly #standIns = new Map<string, ReadonlyMap<string, string>>();

  private constructor(readonly layers: readonly Layer[]) {}

  static of(layers: readonly Layer[]): OutsideKeys | undefined {
    return layers.some(isOutside) ? new OutsideKeys(layers) : undefined;
  }

  /** What to show in place of each such key, anywhere under the option key that a path starts with. */
  standIns([optionKey = ""]: Path): ReadonlyMap<string, string> {
    const known = this.#standIns.get(String(optionKey));
    if (known) return known;
    const standIns = new Map<string, string>();
    const keysOf = ({ written }: Layer): Set<string> => keysIn(childOf<Json>(written, optionKey));
    const inputs = this.layers.filter(isOutside);
    const unwritten = new Map(inputs.flatMap((layer) => Array.from(keysOf(layer), (key) => [key, layer])));
    for (const layer of this.layers)
      if (unwritten.size > 0 && !isOutside(layer)) for (const key of keysOf(layer)) unwritten.delete(key);
    for (const [key, { origin }] of unwritten) standIns.set(key, `<${origin.file} key ${standIns.size + 1}>`);
    this.#standIns.set(String(optionKey), standIns);
    return standIns;
  }

  /** A path up to its first such key. */
  visiblePart(path: Path): Path {
    const standIns = this.standIns(path);
    const end = path.findIndex((key, index) => index > 0 && typeof key === "string" && standIns.has(key));
    return end < 0 ? path : path.slice(0, end);
  }
}

export function withKeysReplaced(value: Json, standIns: ReadonlyMap<string, string>): Json {
  if (typeof value !== "object" || value === null || standIns.size === 0) return value;
  const replaced = (child: Json): Json => withKeysReplaced(child, standIns);
  if (!isRecord(value)) return Object.freeze((value as readonly Json[]).map(replaced));
  const entries = Object.entries(value).map(([key, child]) => [standIns.get(key) ?? key, replaced(child)]);
  return Object.freeze(Object.fromEntries(entries));
}
