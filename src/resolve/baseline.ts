import { OptifoldError } from "../model/error.js";
import type { Json } from "../model/json.js";
import type { Layer, Node } from "../model/layer.js";
import { type Path, startsWith } from "../model/path.js";
import type { MergedTree } from "./merged-tree.js";

/** Layers that are being merged and resolved. */
export interface MergedOptions {
  readonly merged: MergedTree;
  /** Where outside values have been used so far. */
  readonly outsidePaths: readonly Path[];
  /** Whether a path of the result has a value. */
  defines(path: Path): boolean;
  resolve(node: Node, path: Path): Json;
}

export type Resolve = (layers: readonly Layer[]) => MergedOptions;

/** What a read would give without its overrides. It never fails, as the overrides may mend a fault. */
export class Baseline {
  readonly #failed = new Set<Node>();
  readonly #options: MergedOptions;

  constructor(layers: readonly Layer[], resolve: Resolve) {
    this.#options = resolve(layers);
  }

  nodeAt(path: Path): Node | undefined {
    return this.#ask(({ merged }) => merged.nodeAt(path));
  }

  typeAt(path: Path): string | undefined {
    return this.#ask(({ merged }) => merged.typeOf(merged.nodeAt(path)));
  }

  defines(path: Path): boolean {
    // Only a template on the path can fail, and then the files do have something there.
    return this.#ask((options) => options.defines(path)) ?? true;
  }

  valueAt(path: Path): Json | undefined {
    const node = this.nodeAt(path);
    if (node === undefined || this.#failed.has(node)) return undefined;
    const value = this.#ask((options) => options.resolve(node, path));
    if (value === undefined) this.#failed.add(node);
    return value;
  }

  /** Whether the template at a path takes an outside value from this slot or Liquid argument. */
  uses(template: Path, valuePath: Path): boolean {
    this.valueAt(template);
    return this.#options.outsidePaths.some((path) => startsWith(path, valuePath));
  }

  #ask<T>(question: (options: MergedOptions) => T): T | undefined {
    try {
      return question(this.#options);
    } catch (error) {
      if (!(error instanceof OptifoldError)) throw error;
      return undefined;
    }
  }
}
