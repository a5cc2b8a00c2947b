import type { ErrorCode } from "../model/error.js";
import type { Json } from "../model/json.js";
import type { Layer, Node } from "../model/layer.js";
import type { Limit } from "../model/limits.js";
import type { Path } from "../model/path.js";
import type { Scannable } from "./slots.js";

/** What each kind of template may ask of the resolver that is working on it. */
export interface Scope {
  /** The finished value of a merged node. */
  resolve(node: Node, path: Path): Json;
  /** The finished text of a string, of which only what a trusted layer wrote can be scanned. */
  scannable(node: Node, path: Path): Scannable;
  readonly layers: readonly Layer[];
  /** Whether an outside value has gone into this read, so that messages must quote nothing. */
  readonly usedOutside: boolean;
  readonly onSlot: SlotObserver;
  fail(path: Path, message: string, hint?: string, code?: ErrorCode): never;
  exceed(path: Path, limit: Limit): never;
}

/** Hears of each slot or Liquid argument that the template at `path` asks for, and where its value lies. */
export type SlotObserver = (path: Path, name: string, valuePath: Path | undefined) => void;
