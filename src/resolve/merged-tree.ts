import { foldKey } from "../merge/fold.js";
import { childOf, isRecord, valueAt } from "../model/json.js";
import {
  CONFIGURABLE_LIST,
  type Layer,
  Leaf,
  LIQUID_STRING,
  type Node,
  SLOT_STRING,
  writtenOf,
} from "../model/layer.js";
import type { Path } from "../model/path.js";

/** Which `$type`s make a template. With its kind off, an object is plain data. */
export interface TemplateKinds {
  readonly slotStrings: boolean;
  readonly configurableValues: boolean;
}

/** The options of some layers, merged but not resolved. Each key is folded when it is first asked for. */
export class MergedTree {
  readonly #folds = new Map<string, Node | undefined>();

  constructor(
    readonly layers: readonly Layer[],
    readonly kinds: TemplateKinds,
  ) {}

  /** Takes the fold of a key that the caller has already made. */
  keep(key: string, merged: Node): void {
    this.#folds.set(key, merged);
  }

  /** The node at a path, which may lead into the parts of a template. */
  nodeAt(path: Path): Node | undefined {
    return valueAt(this.#foldOf(String(path[0])), path.slice(1));
  }

  /** Follows a path as far as its first template. */
  descend(path: Path): { node: Node | undefined; depth: number } {
    let node = this.#foldOf(String(path[0]));
    let depth = 1;
    for (; depth < path.length && !this.isTemplate(node); depth++)
      node = childOf(node, path[depth] as string);
    return { node, depth };
  }

  /** The `$type` of a node, if that makes it a template. */
  typeOf(node: Node | undefined): string | undefined {
    const type = isRecord(node) ? writtenOf(node.$type) : undefined;
    if (type === undefined || Object.isFrozen(node)) return undefined;
    if (type === SLOT_STRING) return this.kinds.slotStrings ? type : undefined;
    return this.kinds.configurableValues && (type === LIQUID_STRING || type === CONFIGURABLE_LIST)
      ? type
      : undefined;
  }

  isTemplate(node: Node | undefined): boolean {
    return node instanceof Leaf || this.typeOf(node) !== undefined;
  }

  #foldOf(key: string): Node | undefined {
    if (!this.#folds.has(key)) this.#folds.set(key, foldKey(this.layers, key));
    return this.#folds.get(key);
  }
}
